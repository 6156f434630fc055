"""What a script gets: its settings, its inputs, and the means to write its outputs."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.engine.recent import RECENT
from gaitdrift.engine.store import Store
from gaitdrift.io import tables
from gaitdrift.io.artifacts import INHERITED, notes_of, write_artifact
from gaitdrift.io.files import sha256
from gaitdrift.io.left_out import Entry, entries_of
from gaitdrift.options.settings import ReadOptions, Settings, only

_NOTHING = xr.Dataset()


@dataclass
class Job(Store):
    """A `tasks.Task` under way. `outputs` are temporary names, renamed once the script has written them all."""

    script: Path
    params: dict[str, Any]
    dataset: str
    name: str
    identity: dict[str, str]
    simulated: bool
    coverage: str
    files: list[Path]
    checksums: dict[Path, str]
    inputs: dict[str, list[Path]]
    outputs: dict[str, Path]
    log: Path | None = None
    _first_input: xr.Dataset | None = None

    @property
    def caveat(self) -> str:
        """What every figure and cohort number of this job must say about its data, if anything."""
        group = self.params.get("group", "all") if not self.identity else "all"
        parts = ["simulated data" * self.simulated, self.coverage, f"group {group} only" if group != "all" else ""]
        return ", ".join(filter(None, parts))

    @property
    def place(self) -> str:
        """How a message names what this job works on."""
        return " / ".join(filter(None, [self.dataset, *self.identity.values()]))

    @cached_property
    def settings(self) -> Settings:
        """The options that the rule lists. Reading any other is an `AttributeError`."""
        return only(Settings, self.params)

    @cached_property
    def read_options(self) -> ReadOptions:
        """The same with the facts of the recording, for a rule that reads one."""
        return ReadOptions.of_job(self.params)

    @property
    def left_out(self) -> list[Entry]:
        """The entries of `exclude_cycles` for this job's recording, if its rule asks for them."""
        return entries_of(self.params["left_out"])

    def load(self, key: str, only: Collection[str] | None = None) -> xr.Dataset:
        """Read an input artifact. The first one read hands its notes, speed, group and rate on to `save`."""
        artifact = self.read(self.inputs[key][0], only)
        if self._first_input is None:
            self._first_input = artifact
        return artifact

    def load_each(self, key: str, only: Collection[str] | None = None) -> Iterator[xr.Dataset]:
        """Read a list of artifacts one at a time, so that memory does not grow with the cohort."""
        return (self.read(path, only) for path in self.inputs[key])

    def load_together(self, *keys: str, only: Collection[str] | None = None) -> Iterator[Any]:
        """Several lists of artifacts, a recording at a time."""
        return zip(*(self.load_each(key, only) for key in keys), strict=True)

    def load_table(self, key: str) -> pd.DataFrame:
        """Read an input table, or one that this job has saved."""
        return tables.read_table(self.inputs[key][0] if key in self.inputs else self.outputs[key])

    def load_tables(self) -> dict[str, pd.DataFrame]:
        """Every input that is a table."""
        return {key: self.load_table(key) for key, paths in self.inputs.items() if paths and paths[0].suffix == ".csv"}

    def rng(self, stream: str, purpose: str = "") -> np.random.Generator:
        """Random numbers that depend on the option `seed`, these names and the recording alone."""
        label = hashlib.sha256(json.dumps([stream, self.name, purpose]).encode()).digest()
        return np.random.default_rng([self.settings.seed, int.from_bytes(label[:16])])

    def _input_checksums(self) -> dict[str, str]:
        """By names that do not change when the study moves."""
        own = {f"{path.parent.name}/{path.name}": checksum for path, checksum in self.checksums.items()}
        # A downloaded archive's members are summed by the job that reads them.
        made = [path for paths in self.inputs.values() for path in paths if path.suffix != ".zip"]
        return own | {path.relative_to(self.out).as_posix(): self.checksum(path) for path in made}

    def save(self, artifact: xr.Dataset, key: str | None = None, *, notes: Iterable[str] = ()) -> None:
        """Write an artifact (by default the first output) with its provenance. `notes` go into the report."""
        earlier = self._first_input if self._first_input is not None and self.identity else _NOTHING
        attributes = {name: earlier.attrs[name] for name in INHERITED if name in earlier.attrs} | artifact.attrs
        attributes |= self.identity | {
            "dataset": self.dataset,
            "stage": self.script.stem,
            "data": "simulated" if self.simulated else "recorded",
            "notes": json.dumps(list(dict.fromkeys([*notes_of(earlier), *notes_of(artifact), *notes]))),
            "parameters": json.dumps(self.params),
            "input_sha256": json.dumps(self._input_checksums()),
        }
        path = self.outputs[key or next(iter(self.outputs))]
        contents = write_artifact(artifact, path, attributes)
        RECENT.keep(sha256(path), contents)

    def save_tables(self, **found: pd.DataFrame) -> None:
        """Write CSV tables. Simulated or partial data says so in a last column, `data`."""
        for key, table in found.items():
            tables.write_table(table.assign(data=self.caveat) if self.caveat else table, self.outputs[key])
