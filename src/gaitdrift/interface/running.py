"""Run a study from Python, and open the results of a run."""

import json
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from gaitdrift.cohort.assembly import StoredStudy
from gaitdrift.cohort.subjects import Cohort, from_dataset
from gaitdrift.courses.tables import OF_COURSES, OF_VARIABILITY
from gaitdrift.cycles.events import events_of
from gaitdrift.cycles.model import joined
from gaitdrift.engine.outdated import is_outdated
from gaitdrift.engine.store import Store
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.interface.shown import Conclusions, as_read
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.tables import read_table
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings, nested

# The options that `compare` reads.
_OF_TESTS = ("seed", "alpha", "min_cycles", "design", "cohort", "condition_order", "window_s")
_OF_WORDS = ("curve_label", "labels", "figures", "paper_table")
_OF_SESSIONS = ("baseline", "epochs")
# Tables that earlier releases did not write.
_OF_THIS_RELEASE = ("measures", "answers", "descriptives", "reliability", "paper_table", *OF_COURSES, *OF_VARIABILITY)
_RERUN = "Run gaitdrift.analyze on its study file again, with this folder as `out`."
_OUTDATED = (
    "The last run in {} failed, was stopped or is still going, so some of these results may be from an earlier run. "
    "Run the study to its end before you use them."
)


class DatasetResults(Conclusions):
    """One dataset's results in an output folder. Each is read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def table(self, name: str) -> pd.DataFrame:
        if (path := self.folder / "tables" / f"{name}.csv").is_file():
            return as_read(read_table(path, as_text=name == "paper_table"))
        if name in _OF_THIS_RELEASE:
            raise InputError(f"{path} is missing: an earlier release made this folder, or its run failed. {_RERUN}")
        names = [each.stem for each in path.parent.glob("*.csv")]
        raise InputError(f'{self.folder} has no table "{name}". {did_you_mean(name, names)}')

    @property
    def measures(self) -> pd.DataFrame:
        """A row for each cycle, with a column for each measure that is a number, as in measures.csv."""
        table = self.table("measures")
        return table.assign(reason=table.reason.astype(object).fillna("").astype(str))

    @property
    def events(self) -> pd.DataFrame:
        """The foot contacts and lift-offs that bound the cycles: `time_s`, `side` and `event`, by recording."""
        return events_of(self.cycles)

    def _levels(self) -> xr.Dataset:
        if not (path := self.folder / "cohort_levels.nc").is_file():
            raise InputError(f"{path} is missing: an earlier release made this folder, or its run failed. {_RERUN}")
        return read_artifact(path)

    def _options(self) -> dict[str, Any]:
        """Those of the run that bear on the tests. Earlier releases kept some of them, in the tests' artifact."""
        if (path := self.folder / "options.json").is_file():
            used = json.loads(path.read_text(encoding="utf-8"))
        else:
            used = json.loads(read_artifact(self.folder / "cohort_tests.nc", only=()).attrs["parameters"])
        return {name: used[name] for name in (*_OF_TESTS, *_OF_SESSIONS, *_OF_WORDS) if name in used}

    def _basis(self) -> tuple[Cohort, Settings]:
        return from_dataset(self._levels()), Settings.model_validate(self._options())

    @cached_property
    def cycles(self) -> xr.Dataset:
        """Every cycle of the dataset, with its labels, its numbers and its curves. `compare` takes it."""
        out, about = self.folder.parent, self._levels().attrs
        inputs, used = list(json.loads(about["input_sha256"])), nested(json.loads(about["parameters"]))
        if not (paths := [out / name for name in inputs if Path(name).parent.name == "measures"]):
            raise InputError(f"{self.folder}: an earlier release made it, and did not keep each cycle. {_RERUN}")
        listed = used.pop("listed")
        exponents = self.table("exponents_matched") if any("exponents_matched" in name for name in inputs) else None
        study = StoredStudy(Store(out=out), paths, listed, exponents, Settings.model_validate(used))
        return joined(study.each_recording()).assign_attrs(options=json.dumps(self._options()), data=self._caveat())

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        if (self.folder / "tables/answers.csv").is_file():
            heading, answers = super()._summary()
            return f"Outdated: {heading}" if is_outdated(self.folder.parent) else heading, answers
        return f"{self.folder} is from an earlier release, or its run failed. `table` reads the tables that it has.", []


class Results(Mapping[str, DatasetResults]):
    """The datasets of an output folder, by name. `report` is the path of its report."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self.folder, self.report = folder, folder / "report.html"
        self._datasets = {name: DatasetResults(folder / name) for name in names}

    def __getitem__(self, name: str) -> DatasetResults:
        if name not in self._datasets:
            raise _NoSuchDataset(f'{self.folder} has no dataset "{name}". {did_you_mean(str(name), self._datasets)}')
        return self._datasets[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._datasets)

    def __len__(self) -> int:
        return len(self._datasets)

    def __repr__(self) -> str:
        return "\n\n".join(f"{name}: {each!r}" for name, each in self.items())

    def _repr_html_(self) -> str:
        return "".join(f"<h4>{escape(name)}</h4>{each._repr_html_()}" for name, each in self.items())


class _NoSuchDataset(InputError, KeyError):
    """A mapping must raise a `KeyError`, and all bad input raises a `ValueError`."""

    __str__ = InputError.__str__


def load(out: str | os.PathLike[str] = "results") -> Results:
    """Open the results of an earlier run, without running anything.

    Parameters
    ----------
    out
        The output folder of ``gaitdrift analyze``, ``demo`` or ``reproduce``.

    Returns
    -------
    Results
        A mapping from each dataset's name to its results, which have ``measures``, ``cycles``, ``tests``,
        ``verdicts``, ``answers``, ``table(name)`` and ``plot()``.

    Raises
    ------
    ValueError
        If the folder holds no results.

    Warns
    -----
    UserWarning
        If a later run in the folder did not finish, so that the results are outdated.

    Examples
    --------
    >>> import gaitdrift
    >>> _ = gaitdrift.analyze("mylab/study.yaml", out="results")
    >>> gaitdrift.load("results")["shoes"].measures.columns[:2].tolist()
    ['subject', 'condition']
    """
    folder = Path(out).expanduser().resolve()
    if not (names := sorted(path.parent.name for path in folder.glob("*/tables"))):
        raise InputError(f"{folder} holds no results. Give the `out` folder of a run, or call gaitdrift.analyze first.")
    if is_outdated(folder):
        warnings.warn(_OUTDATED.format(folder), stacklevel=2)
    return Results(folder, names)


def analyze(
    study: str | os.PathLike[str], out: str | os.PathLike[str] = "results", *, cores: int | None = None
) -> Results:
    """Run a study, as ``gaitdrift analyze`` does. Only what has changed since the last run is computed again.

    Parameters
    ----------
    study
        The study file. ``gaitdrift init`` proposes one for a folder of recordings.
    out
        The folder for the results.
    cores
        How many cores to use. All of them, if not given.

    Returns
    -------
    Results
        The study's datasets, as `load` gives them.

    Raises
    ------
    ValueError
        If the study file or a recording cannot be used. The message is the one that the command prints.

    Examples
    --------
    >>> import gaitdrift
    >>> results = gaitdrift.analyze("mylab/study.yaml", out="results")
    >>> results["shoes"].verdicts.verdict.tolist()
    ['holds']
    """
    study, folder = Path(study).expanduser().resolve(), Path(out).expanduser().resolve()
    # Snakemake takes over the working folder, the signals and the event loop, so it gets a process of its own.
    command = [sys.executable, "-m", "gaitdrift", "analyze", str(study), "--out", str(folder)]
    command += [] if cores is None else ["--cores", str(cores)]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", env=environment)
    if done.returncode:
        raise InputError(done.stderr[max(done.stderr.find("error: "), 0) :].removeprefix("error: ").strip())
    return Results(folder, list(load_study("analyze", study).datasets))
