"""What a script gets: its settings, its inputs, and the means to write its outputs."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift import tables
from gaitdrift.artifacts import INHERITED, notes_of, read_artifact, write_artifact
from gaitdrift.files import sha256


@dataclass
class Job:
    """One run of a script. `outputs` are temporary names, renamed once the script has written them all."""

    rule: str
    dataset: str
    name: str
    identity: dict[str, str]  # subject, condition and trial; a subject alone; or nothing, for a whole dataset
    params: dict[str, Any]  # by the names in Stage.settings, such as "filter" or "compare.cycles"
    inputs: dict[str, Any]
    outputs: dict[str, Path]
    out: Path  # the output folder
    simulated: bool = False
    coverage: str = ""  # such as "4 of 328 trials"; empty when the dataset is whole
    file_checksums: dict[str, str] = field(default_factory=dict)  # of the inputs that no job made
    _first_input: xr.Dataset | None = None

    @property
    def caveat(self) -> str:
        """What every figure and cohort number of this job must say about its data, if anything."""
        return ", ".join(filter(None, ["simulated data" * self.simulated, self.coverage]))

    @property
    def place(self) -> str:
        """How a message names what this job works on."""
        return " / ".join(filter(None, [self.dataset, *self.identity.values()]))

    def path(self, key: str) -> Path:
        return self.inputs[key]

    def paths(self, key: str) -> list[Path]:
        return self.inputs[key]

    def load(self, key: str) -> xr.Dataset:
        """Read an input artifact. The first one read hands its notes, speed, group and rate on to `save`."""
        artifact = read_artifact(self.path(key))
        if self._first_input is None:
            self._first_input = artifact
        return artifact

    def load_each(self, key: str) -> Iterator[xr.Dataset]:
        """Read a list of artifacts one at a time, so that memory does not grow with the cohort."""
        return map(read_artifact, self.paths(key))

    def load_table(self, key: str) -> pd.DataFrame:
        return tables.read_table(self.path(key))

    def rng(self, purpose: str = "") -> np.random.Generator:
        """Random numbers that depend on the seed, the stage and the recording alone. The stage must list `seed`."""
        label = hashlib.sha256(json.dumps([self.rule, self.name, purpose]).encode()).digest()
        return np.random.default_rng([self.params["seed"], int.from_bytes(label[:16])])

    def _input_checksums(self) -> dict[str, str]:
        """By names that do not change when the study moves."""
        checksums = {
            f"{Path(path).parent.name}/{Path(path).name}": value for path, value in self.file_checksums.items()
        }
        for value in self.inputs.values():
            for path in value if isinstance(value, list) else [value]:
                # A downloaded archive's members are summed by the job that reads them.
                if str(path) not in self.file_checksums and path.suffix != ".zip":
                    checksums[str(path.relative_to(self.out))] = sha256(path)
        return checksums

    def _output(self, key: str | None) -> Path:
        return self.outputs[key] if key else next(iter(self.outputs.values()))

    def save(self, artifact: xr.Dataset, key: str | None = None, *, notes: Iterable[str] = ()) -> None:
        """Write an artifact (by default the first output) with its provenance. `notes` go into the report."""
        earlier = self._first_input if self._first_input is not None and self.identity else xr.Dataset()
        attributes = {name: earlier.attrs[name] for name in INHERITED if name in earlier.attrs} | artifact.attrs
        attributes |= self.identity | {
            "dataset": self.dataset,
            "stage": self.rule,
            "data": "simulated" if self.simulated else "recorded",
            "notes": json.dumps(list(dict.fromkeys([*notes_of(earlier), *notes_of(artifact), *notes]))),
            "parameters": json.dumps(self.params),
            "input_sha256": json.dumps(self._input_checksums()),
        }
        write_artifact(artifact, self._output(key), attributes)

    def save_table(self, table: pd.DataFrame, key: str | None = None) -> None:
        """Write a CSV table. Simulated or partial data says so in a last column, `data`."""
        tables.write_table(table.assign(data=self.caveat) if self.caveat else table, self._output(key))
