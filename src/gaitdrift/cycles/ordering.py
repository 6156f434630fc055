"""Sort cycles into series, such as one foot's in one trial, and put each series in order of time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from gaitdrift.arrays import Array, Indices, groups_of
from gaitdrift.cycles import model

Arrays = Mapping[str, Any]  # the coordinates and the measures of some cycles, by name


def clock_of(arrays: Arrays, rows: Indices) -> tuple[Array, str]:
    """The time of each cycle of a series, and its units. Cycles without times are taken to be in order."""
    if model.TRIAL_ORDER in arrays:
        return arrays[model.TRIAL_ORDER][rows], "trial"
    if np.isfinite(times_s := arrays["time_s"][rows]).any():
        return times_s, "s"
    return np.arange(rows.size, dtype=float), "cycle"


def each_series(arrays: Arrays, rows: Indices) -> Iterator[Indices]:
    """Split a unit's cycles by trial, plate and foot."""
    by = ["plate"] if model.TRIAL_ORDER in arrays else ["trial", "plate"]
    for on_plate in (rows[each] for each in groups_of([arrays[name][rows] for name in by])):
        sides = arrays["side"][on_plate]
        used = set(sides[arrays["accepted"][on_plate]].tolist())
        # A few steps whose foot is not known must not count as much as a whole foot.
        is_partly_named = "" in used and not used.isdisjoint(model.NAMED_SIDES)
        yield from [on_plate] if is_partly_named else (on_plate[each] for each in groups_of([sides]))


def accepted_in_order(arrays: Arrays, series: Indices, names: Sequence[str]) -> tuple[Indices, Array]:
    """A series' rows in order of time, and its (cycle, measure) values. A rejected cycle keeps its place, as NaN."""
    rows = series[np.argsort(clock_of(arrays, series)[0], kind="stable")]
    values = np.column_stack([arrays[name][rows] for name in names]).astype(float)
    values[~arrays["accepted"][rows]] = np.nan
    return rows, values
