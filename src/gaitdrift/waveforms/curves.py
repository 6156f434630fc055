"""Labelled curves in memory, and the form of the waveform artifacts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.cycles.model import node_coordinate
from gaitdrift.io.artifacts import notes_of, text_variable, variable
from gaitdrift.io.forms import common_units
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.signals.padding import lengths_of, stack

RECORDING = ["subject", "condition"]
# What the stages record about each curve, with units and long names.
FACTS = {
    "measure": ("1", "what was measured"),
    "start_s": ("s", "when the cycle starts, if it was cut from a continuous recording"),
    "end_s": ("s", "when it ends"),
    "length": ("1", "samples in the curve as recorded"),
    "n_missing": ("1", "samples that were missing"),
    "n_outliers": ("1", "samples marked as outliers"),
    "reason": ("1", "why the curve is left out; empty if it is not"),
    "smoothing_change_percent": ("%", "RMS change by smoothing, beside the curve's SD"),
    "unaligned_max_percent": ("%", "place of the maximum before synchronisation"),
    "shift_percent": ("%", "how much later synchronisation put the curve; NaN if it could not"),
}


@dataclass(frozen=True)
class Curves:
    """`values` is (curve, sample), padded with NaN. `facts` has a row a curve: subject, condition, trial and FACTS."""

    values: Array
    facts: pd.DataFrame
    units: str = "1"
    notes: Sequence[tuple[str, str]] = ()  # (recording, what its reader had to say)

    def changed(self, values: Array, **facts: Any) -> "Curves":
        return replace(self, values=values, facts=self.facts.assign(**facts))

    def subset(self, rows: Mask) -> "Curves":
        return replace(self, values=self.values[rows], facts=self.facts[rows].reset_index(drop=True))

    @property
    def measure(self) -> np.ndarray:
        """Of each curve."""
        return np.asarray(self.facts.get("measure", np.full(len(self.facts), ONLY_MEASURE)), dtype=str)

    @property
    def measures(self) -> dict[str, "Curves"]:
        names = self.measure
        return {name: self.subset(names == name) for name in dict.fromkeys(names.tolist())}

    @property
    def were_cut(self) -> bool:
        """Whether they are the cycles of continuous recordings."""
        return "start_s" in self.facts

    @property
    def whole(self) -> "Curves":
        """Without the curves that were left out."""
        return self.subset(lengths_of(self.values) > 0)


def percent_of_cycle(nodes: int) -> Array:
    return np.linspace(0, 100, nodes)


def to_dataset(curves: Curves, long_name: str, *, along: str = "sample", rows: str = "trial") -> xr.Dataset:
    """Curves along `sample` or, once normalised, along `node`. A cohort's rows also get subject and condition."""
    variables = {"curves": variable((rows, along), curves.values, curves.units, long_name)}
    for name in curves.facts.columns.intersection(list(FACTS)):
        values = curves.facts[name].to_numpy(dtype=str if name in ("reason", "measure") else None)
        variables[name] = variable(rows, values, *FACTS[name])
    labels = ["trial"] if rows == "trial" else curves.facts.columns.intersection([*RECORDING, "trial"])
    coords = {name: text_variable(rows, curves.facts[name], name) for name in labels}
    if along == "node":
        coords["node"] = node_coordinate(curves.values.shape[1])
    return xr.Dataset(variables, coords)


def from_datasets(artifacts: Iterable[xr.Dataset]) -> Curves:
    """Join artifacts, in their order. Labels are coordinates or, for one recording, attributes."""
    blocks, notes, units = [], [], []
    columns: dict[str, list[Any]] = {}
    for artifact in artifacts:
        variables = artifact.variables
        blocks.append(variables["curves"].values)
        units.append(variables["curves"].attrs["units"])
        for name in (*RECORDING, "trial", *FACTS):
            if name in variables:
                columns.setdefault(name, []).extend(variables[name].values.tolist())
            elif name in RECORDING:
                columns.setdefault(name, []).extend([artifact.attrs[name]] * len(blocks[-1]))
        notes += [(f"{artifact.subject} / {artifact.condition}", note) for note in notes_of(artifact)]
    return Curves(stack(blocks), pd.DataFrame(columns), common_units(units, "The recordings"), notes)


def count_empty(artifacts: Iterable[xr.Dataset]) -> int:
    """The curves in the files that have no samples. They were passed over when the files were read."""
    return sum(int(each.attrs.get("empty_curves", 0)) for each in artifacts)
