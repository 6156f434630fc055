"""The datasets that the Review tab can show: those of a finished run, and those of a study file that is read here."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import pandas as pd
import xarray as xr

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.cycles import model
from gaitdrift.cycles.by_hand import Matched
from gaitdrift.cycles.scales import in_body_weights
from gaitdrift.cycles.time_used import time_used_in
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.datasets import GRID, PUT_BACK, describe
from gaitdrift.engine.origin import Origin
from gaitdrift.errors import InputError
from gaitdrift.interface.running import DatasetResults
from gaitdrift.io.artifacts import notes_of, read_artifact
from gaitdrift.io.left_out import Entry
from gaitdrift.io.recording import Recording
from gaitdrift.io.rows import IDENTITY
from gaitdrift.preview.stages import stages_of
from gaitdrift.review.doubts import Doubt, doubt_of, most_doubtful_first, rows_of_each
from gaitdrift.review.matching import match_rows
from gaitdrift.review.signals import STAGES, Signal, signals_of
from gaitdrift.studies.sources import SOURCES

_PATIENCE_S = 15.0  # for ranking the recordings of a study that has not been run
_KINDS = {"force": "force", "acceleration": "accelerometer", "curves": "waveforms", "event": "events"}


@dataclass(frozen=True)
class Opened:
    """One recording. `cycles` are its rows of measures.csv before any is left out by hand."""

    recording: Recording
    kind: str
    cycles: pd.DataFrame
    labels: dict[str, str]  # of the measures that are numbers, with their units
    stages: dict[str, xr.Dataset]
    notes: list[str]

    @cached_property
    def signals(self) -> list[Signal]:
        return signals_of(self.kind, self.stages, self.cycles)

    def match(self, entries: Sequence[Entry]) -> Matched:
        return match_rows(entries, self.kind, self.cycles, self.stages)


def _label(words: str, units: str) -> str:
    return f"{words[:1].upper()}{words[1:]}" + ("" if units in ("", "1") else f" ({units})")


class ReviewSet(ABC):
    """A dataset's recordings. `origin` is None where it is not known which study they belong to."""

    def __init__(self, name: str, origin: Origin | None) -> None:
        self.name, self.origin = name, origin
        self.open = lru_cache(maxsize=2)(self._open)  # an hour of force takes hundreds of megabytes

    @property
    @abstractmethod
    def listing(self) -> dict[Recording, str]:
        """Each recording and what is in doubt about it, the most doubtful first."""

    @property
    @abstractmethod
    def caveat(self) -> str: ...

    @abstractmethod
    def _open(self, recording: Recording) -> Opened: ...


class StoredSet(ReviewSet):
    """From an output folder, through the Python interface."""

    def __init__(self, folder: Path, origin: Origin | None) -> None:
        super().__init__(folder.name, origin)
        self._folder, self._results = folder, DatasetResults(folder)

    @cached_property
    def _recordings(self) -> list[Recording]:
        about = (read_artifact(path, only=()).attrs for path in self._folder.glob("read/*.nc"))
        return sorted((Recording(*(each[name] for name in IDENTITY)) for each in about), key=Recording.sort_key)

    @cached_property
    def listing(self) -> dict[Recording, str]:
        time_used = self._results.table("time_used") if (self._folder / "tables/time_used.csv").is_file() else None
        doubts = most_doubtful_first(rows_of_each(self._results.measures, self._recordings), time_used)
        return {each.recording: each.in_words() for each in doubts}

    @cached_property
    def caveat(self) -> str:
        return next(iter(self._results.table("drift_sizes").get("data", [])), "")

    @cached_property
    def _cycles(self) -> dict[Recording, pd.DataFrame]:
        """A run that leaves cycles out by hand also keeps its results with all of them."""
        put_back = Path(f"{self._folder}{GRID}{PUT_BACK}")
        results = DatasetResults(put_back) if (put_back / "tables/measures.csv").is_file() else self._results
        return rows_of_each(results.measures, self._recordings)

    @cached_property
    def _labels(self) -> dict[str, str]:
        measures = from_dataset(read_artifact(self._folder / "cohort_levels.nc")).measures
        return {name: _label(each.label, each.units) for name, each in measures.items()}

    def _open(self, recording: Recording) -> Opened:
        paths = {stage: self._folder / stage / f"{recording.name}.nc" for stage in (*STAGES, "segment", "contacts")}
        stages = {
            stage: read_artifact(path, None if stage in STAGES else ())
            for stage, path in paths.items()
            if path.is_file()
        }
        read, cycles = stages["read"], self._cycles[recording]
        other = "strides" if "stride" in read.dims else "measures"
        kind = "measures" if "cycle" in read.dims else next((_KINDS[name] for name in _KINDS if name in read), other)
        if "cut" in stages and "legs" not in stages["cut"].attrs:
            raise InputError(
                f"{self._folder} was made by an earlier release. Run the study again to review its cycles."
            )
        notes = list(dict.fromkeys(note for each in stages.values() for note in notes_of(each)))
        labels = {name: label for name, label in self._labels.items() if name in cycles}
        return Opened(recording, kind, cycles, labels, stages, notes)


class StudySet(ReviewSet):
    """From the recordings themselves, with the functions that a run calls."""

    origin: Origin

    @cached_property
    def _dataset(self) -> Dataset:
        settings, folder = self.origin.settings, self.origin.folder
        return describe(Dataset(self.name, settings, folder, folder), SOURCES)

    @property
    def caveat(self) -> str:
        return "simulated data" * self.origin.settings.simulated

    @cached_property
    def listing(self) -> dict[Recording, str]:
        doubts: list[Doubt] = []
        unreadable, unseen, deadline = {}, {}, time.monotonic() + _PATIENCE_S
        for recording in self._dataset.recordings:
            if time.monotonic() > deadline:
                unseen[recording] = "not ranked: run the study to rank all"
                continue
            try:
                opened = self.open(recording)
            except InputError:
                unreadable[recording] = "cannot be read"
                continue
            used = next(filter(None, map(time_used_in, opened.stages.values())), None)
            doubts.append(doubt_of(recording, opened.cycles, used.lost_s / (used.duration_s or 1) if used else 0.0))
        ranked = {each.recording: each.in_words() for each in sorted(doubts, key=lambda each: -each.score)}
        return unreadable | ranked | unseen

    def _open(self, recording: Recording) -> Opened:
        stages, notes = stages_of(self._dataset, recording)
        cycles = model.with_identity(stages["measures"], {name: own for name, own in vars(recording).items() if own})
        if (mass_kg := stages["read"].attrs.get("mass_kg", 0)) > 0:
            cycles = in_body_weights(cycles, mass_kg)
        numbers = {str(name): each.attrs for name, each in cycles.data_vars.items() if each.ndim == 1}
        labels = {name: _label(each["long_name"], each["units"]) for name, each in numbers.items()}
        return Opened(recording, self._dataset.kind, model.as_table(cycles), labels, stages, notes)
