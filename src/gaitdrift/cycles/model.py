"""The one form that every kind of recording is brought to: a dataset with an entry for each cycle.

Its coordinates say whose cycle it is, when it took place and whether it is analysed. Each variable is a measure:
a number over `cycle`, or a curve over `cycle` and `node`. docs/library.md describes the form for users.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import notes_of, variable

# The value where nothing is known, the units and the meaning.
COORDINATES: dict[str, tuple[Any, str, str]] = {
    "subject": ("", "1", "subject"),
    "condition": ("", "1", "condition"),
    "trial": ("", "1", "trial"),
    "plate": ("", "1", "force plate or belt"),
    "side": ("", "1", "foot: left, right, or a and b where the feet are not named"),
    "cycle_number": (0, "1", "number of the cycle in its recording and on its plate, from 1"),
    "time_s": (np.nan, "s", "middle of the cycle, on the recording's clock"),
    "session_time_s": (np.nan, "s", "the same on the session's clock, where that is known"),
    "start_s": (np.nan, "s", "start of the cycle, on the recording's clock"),
    "end_s": (np.nan, "s", "end of the cycle, on the recording's clock"),
    "accepted": (True, "1", "whether the cycle is analysed"),
    "reason": ("", "1", "why the cycle was flagged"),
}
# Only where each trial holds a cycle or two. A series then runs across the trials, and time is counted in them.
TRIAL_ORDER = "trial_order"
# Only where `condition` joins several factors of which one is itself called "condition": the level of that one.
CONDITION_LEVEL = "condition_level"
# Ends the name of a measure that was taken after the plate's drift was removed, and of a coordinate that then differs.
AERIAL = "_aerial"
NAMED_SIDES = ("left", "right")
UNNAMED_SIDES = ("a", "b")


def new_cycles(count: int, measures: Mapping[str, xr.Variable], **coordinates: Any) -> xr.Dataset:
    """Label some measures. A coordinate is one value for all cycles or a value for each; the rest get defaults."""
    if taken := sorted(measures.keys() & {*COORDINATES, TRIAL_ORDER, "cycle", "node"}):
        cause = "since that name has a meaning of its own in gaitdrift's tables"
        raise InputError(f'A measure cannot be called "{taken[0]}", {cause}. Rename its column.')
    if "time_s" not in coordinates and "end_s" in coordinates:
        coordinates["time_s"] = (np.asarray(coordinates["start_s"]) + coordinates["end_s"]) / 2
    coordinates.setdefault("cycle_number", np.arange(count) + 1)
    coords = {}
    for name, (default, units, meaning) in COORDINATES.items():
        values = np.asarray(coordinates.pop(name, default), dtype=type(default))
        coords[name] = variable("cycle", np.broadcast_to(values, count).copy(), units, meaning)
    if TRIAL_ORDER in coordinates:
        coords[TRIAL_ORDER] = trial_order(coordinates.pop(TRIAL_ORDER))
    coords |= {name: variable("cycle", np.broadcast_to(own, count), "1", name) for name, own in coordinates.items()}
    return xr.Dataset(measures, coords)


def trial_order(places: Array) -> xr.Variable:
    return variable("cycle", np.asarray(places, dtype=float), "trial", "place in the order of the trials")


def trial_numbers(labels: Sequence[str]) -> Array:
    """The trials' own numbers if they count upward, so that a missing trial leaves a gap. Otherwise 1, 2, 3."""
    if all(label.isdecimal() for label in labels):
        numbers = np.array([float(label) for label in labels])
        if np.all(np.diff(numbers) > 0):
            return numbers
    return np.arange(1.0, len(labels) + 1)


def node_coordinate(nodes: int, cycle_name: str = "the cycle") -> xr.Variable:
    """The places along a curve. `cycle_name` is what 0 to 100 % spans, such as "stance"."""
    return variable("node", np.linspace(0, 100, nodes), "%", f"position in {cycle_name}")


def cycle_name_of(cycles: xr.Dataset) -> str:
    described = cycles.variables["node"].attrs.get("long_name", "") if "node" in cycles.variables else ""
    return described.partition("position in ")[2] or "the cycle"


def measure_names(cycles: xr.Dataset) -> list[str]:
    """The measures as recorded, without their copies after drift removal."""
    names = [str(name) for name in cycles.data_vars]
    return [name for name in names if not (name.endswith(AERIAL) and name.removesuffix(AERIAL) in names)]


def curve_names(cycles: xr.Dataset) -> list[str]:
    return [name for name in measure_names(cycles) if "node" in cycles.variables[name].dims]


def variant_arrays(cycles: xr.Dataset) -> dict[str, dict[str, Any]]:
    """The coordinates and measures as plain arrays: under `none` as recorded, and under `aerial` without drift."""
    arrays = {str(name): each.values for name, each in cycles.variables.items()}
    measures = measure_names(cycles)
    corrected = {name: arrays[name + AERIAL] for name in arrays if name + AERIAL in arrays}
    if corrected.keys().isdisjoint(measures):
        return {"none": arrays}
    return {"none": arrays, "aerial": {name: arrays[name] for name in arrays if name not in measures} | corrected}


def with_identity(cycles: xr.Dataset, labels: Mapping[str, Any]) -> xr.Dataset:
    """Give every cycle the same labels, such as its subject and condition."""
    count = cycles.sizes["cycle"]
    return cycles.assign_coords(
        {name: variable("cycle", np.full(count, own), "1", name) for name, own in labels.items()}
    )


def on_session_clock(cycles: xr.Dataset, start_s: float | Array) -> xr.Dataset:
    """Place cycles in their session, given when their recording started. Cycles without a time all get that start."""
    session_s = start_s + np.nan_to_num(cycles.variables["time_s"].values)
    return cycles.assign_coords(session_time_s=cycles.variables["session_time_s"].copy(data=session_s))


def missing_like(like: xr.Variable, count: int) -> np.ndarray:
    """The values of a measure or a coordinate for cycles that lack it."""
    if like.dtype.kind in "UOb":
        return np.full(count, False if like.dtype.kind == "b" else "", like.dtype)
    return np.full((count, *like.shape[1:]), np.nan)


def joined(parts: Iterable[xr.Dataset]) -> xr.Dataset:
    """Put the cycles of several recordings one after another. A measure that a recording lacks is NaN there."""
    parts = list(parts)
    examples: dict[Any, xr.Variable] = {}
    for part in parts:
        examples |= {name: each for name, each in part.variables.items() if name not in examples}

    def values_in(part: xr.Dataset, name: str) -> np.ndarray:
        # Where drift removal moved no stance, a recording has no coordinates of its own for that variant.
        for own in (name, name.removesuffix(AERIAL) if name in labels else name):
            if own in part.variables:
                return part.variables[own].values
        return missing_like(examples[name], part.sizes["cycle"])

    labels = {name for part in parts for name in part.coords}
    whole = {
        name: like
        if name == "node"
        else xr.Variable(like.dims, np.concatenate([values_in(p, name) for p in parts]), like.attrs)
        for name, like in examples.items()
    }
    coords = {name: whole.pop(name) for name in examples if name in labels}
    notes = list(dict.fromkeys(note for part in parts for note in notes_of(part)))
    return xr.Dataset(whole, coords, parts[0].attrs | {"notes": json.dumps(notes)})


def as_table(cycles: xr.Dataset, labels: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each cycle: its coordinates, the further `labels`, and each measure that is a number of the cycle."""
    first = ["subject", "condition", CONDITION_LEVEL, *labels, *COORDINATES, TRIAL_ORDER]
    moved = [name + AERIAL for name in (*COORDINATES, TRIAL_ORDER)]
    numbers = [name for name, each in cycles.data_vars.items() if each.ndim == 1 and not is_of_recording(each)]
    names = [name for name in dict.fromkeys([*first, *numbers, *moved]) if name in cycles.variables]
    return pd.DataFrame({name: cycles.variables[name].values for name in names}).rename(
        columns={"cycle_number": "cycle"}
    )


def is_of_recording(measure: xr.Variable | xr.DataArray) -> bool:
    """True for a measure such as a scaling exponent, of which all cycles of a recording hold the same value."""
    return measure.attrs.get("measured_on") == "recording"
