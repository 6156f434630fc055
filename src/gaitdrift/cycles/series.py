"""One recording's cycles, sorted into a series for each foot, curve and variant. Trends are tested within a series."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.cycles.by_hand import is_by_hand
from gaitdrift.cycles.labels import Foot, SeriesKey, frame_of
from gaitdrift.cycles.model import TRIAL_ORDER, curve_names, measure_names, variant_arrays
from gaitdrift.io.artifacts import variable


class RecordedCycles(NamedTuple):
    """A recording's cycles and, by variant, the continuous force that they were cut from, if there is one."""

    cycles: xr.Dataset
    signals: Mapping[str, xr.Dataset]


@dataclass(frozen=True)
class CycleSeries:
    """The accepted cycles of one foot and curve, under one variant. Times are in s, or in trials."""

    index: tuple[int, ...]  # of the foot, the component and the variant
    key: SeriesKey
    times: Array  # (cycle, node)
    values: Array
    spans: Array  # (cycle, 2): the start and end of all the foot's cycles, accepted or not
    trace_times: Array
    trace: Array  # what a trial-level trend goes through: the whole signal, or else the cycles' means


@dataclass(frozen=True)
class RecordingSeries:
    """All series of one recording. A curve that a plate does not record has a series without cycles."""

    series: list[CycleSeries]
    feet: list[Foot]
    components: list[str]
    variants: list[str]
    node: xr.Variable
    units: str
    time_units: str
    attrs: Mapping[str, Any]

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.feet), len(self.components), len(self.variants)

    @property
    def frame(self) -> dict[str, xr.Variable]:
        """The coordinates of a result for each series and node."""
        return frame_of(self.feet, self.components, self.variants) | {"node": self.node}

    def filled(self, units: str) -> str:
        """Units in which `{value}` and `{time}` stand for those of the series."""
        return units.format(value=self.units, time=self.time_units)

    def with_sides(self, sides: list[str]) -> "RecordingSeries":
        """The same series, with another label for each foot."""
        series = [replace(each, key=each.key._replace(side=sides[each.index[0]])) for each in self.series]
        return replace(
            self, series=series, feet=[foot._replace(side=new) for foot, new in zip(self.feet, sides, strict=True)]
        )


def feet_in(cycles: xr.Dataset) -> list[Foot]:
    """The feet that have an accepted cycle. A plate without any keeps its place, with no side."""
    sides: dict[str, set[str]] = {plate: set() for plate in json.loads(cycles.attrs.get("plates", '[""]'))}
    for arrays in variant_arrays(cycles).values():
        for plate, side in zip(arrays["plate"][arrays["accepted"]], arrays["side"][arrays["accepted"]], strict=True):
            sides[plate].add(str(side))
    return [Foot(plate, side) for plate, own in sides.items() for side in sorted(own) or [""]]


def rows_of_foot(arrays: Mapping[str, Any], foot: Foot) -> tuple[Indices, Array]:
    """One foot's cycles in order of time, and the start and end of each."""
    own = np.flatnonzero((arrays["plate"] == foot.plate) & (arrays["side"] == foot.side))
    if TRIAL_ORDER in arrays:
        edges = arrays[TRIAL_ORDER][own], arrays[TRIAL_ORDER][own]
    elif np.isfinite(arrays["start_s"]).any():
        edges = arrays["start_s"][own], arrays["end_s"][own]
    else:
        times = arrays["time_s"][own] if np.isfinite(arrays["time_s"]).any() else np.arange(own.size, dtype=float)
        edges = times, times
    in_order = np.argsort(edges[0], kind="stable")[: np.isfinite(edges[0]).sum()]
    return own[in_order], np.column_stack(edges)[in_order]


def _steps_by_hand_s(arrays: Mapping[str, Any], plate: str) -> Array:
    """From each stance that was left out by hand to the plate's next. Its flight alone would lower a trend."""
    own = np.flatnonzero((arrays["plate"] == plate) & np.isfinite(arrays["start_s"]))
    own = own[np.argsort(arrays["start_s"][own])]
    steps_s = np.column_stack(
        [arrays["start_s"][own], np.append(arrays["start_s"][own][1:], arrays["end_s"][own][-1:])]
    )
    return steps_s[is_by_hand(arrays["reason"][own])]


def _trace(
    signal: xr.Dataset, key: SeriesKey, times: Array, trial_samples: str, skipped_s: Array
) -> tuple[Array, Array]:
    """The samples of a continuous force: `all` of them, or those in `stance`, less the stretches that are skipped."""
    plates, components = (signal.variables[name].values.tolist() for name in ("plate", "component"))
    at_s = signal.variables["time"].values
    force_n = signal.variables["force"].values[plates.index(key.plate), components.index(key.component)]
    used = np.isfinite(force_n)
    for first, stop in np.searchsorted(at_s, skipped_s):
        used[first:stop] = False
    if trial_samples == "stance":
        used &= np.searchsorted(times[:, 0], at_s, side="right") > np.searchsorted(times[:, -1], at_s)
    return at_s[used], force_n[used]


def _time_units(cycles: xr.Dataset) -> str:
    if TRIAL_ORDER in cycles.variables:
        return "trial"
    return "s" if np.isfinite(cycles.variables["time_s"].values).any() or not cycles.sizes["cycle"] else "cycle"


def series_in(recorded: RecordedCycles, trial_samples: str = "all") -> RecordingSeries:
    """Sort the curves into series. In a recording without curves, each number counts as a curve of one node."""
    cycles, signals = recorded
    feet, variants, curves = feet_in(cycles), variant_arrays(cycles), curve_names(cycles)
    components = curves or measure_names(cycles)
    node = cycles.variables["node"] if curves else variable("node", [np.nan], "%", "none, for a number")
    found = []
    for index in np.ndindex(len(feet), len(components), len(variants)):
        foot, component, variant = feet[index[0]], components[index[1]], list(variants)[index[2]]
        arrays, key = variants[variant], SeriesKey(foot.plate, component, variant, foot.side)
        rows, spans = rows_of_foot(arrays, foot)
        values = arrays[component][rows].reshape(rows.size, node.size)
        usable = arrays["accepted"][rows] & np.isfinite(values).all(axis=1)
        times, values = np.linspace(spans[usable, 0], spans[usable, 1], node.size, axis=1), values[usable]
        if signals:
            trace = _trace(signals[variant], key, times, trial_samples, _steps_by_hand_s(arrays, foot.plate))
        else:
            trace = spans[usable].mean(axis=1), values.mean(axis=1)
        found.append(CycleSeries(index, key, times, values, spans, *trace))
    units = cycles.variables[components[0]].attrs["units"] if curves else "the measure's unit"
    return RecordingSeries(found, feet, components, list(variants), node, units, _time_units(cycles), cycles.attrs)
