"""A recording's cycles as a labelled array, be they stances or curves: the form of the `cycles` artifacts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask, stacked
from gaitdrift.cycles.labels import DIMS, KEY, Key, feet_of, series_keys
from gaitdrift.io.artifacts import text_variable, variable

BY_CYCLE = ("plate", "variant", "cycle")


@dataclass(frozen=True)
class Cycles:
    """One variant of a recording. A plate with fewer cycles is padded with NaN; curves have one nameless plate."""

    values: Array  # (plate, component, cycle, node)
    times: Array  # (plate, cycle, node)
    accepted: Mask  # (plate, cycle)
    trace: Array  # (plate, component, sample): the whole signal, which a trial-level trend goes through


@dataclass(frozen=True)
class Series:
    """The accepted cycles of one foot and component, under one variant. Times are in s, or for curves in trials."""

    index: tuple[int, ...]
    key: Key
    times: Array  # (cycle, node)
    values: Array
    starts: Array  # of all the foot's cycles, accepted or not
    trace_times: Array
    trace: Array

    @property
    def side(self) -> str:
        return self.key[3]


def trial_numbers(labels: Sequence[str]) -> Array:
    """The trials' own numbers if they count upward, so that a missing one leaves its gap; else 1, 2, 3."""
    if all(label.isdecimal() for label in labels):
        numbers = np.array([float(label) for label in labels])
        if np.all(np.diff(numbers) > 0):
            return numbers
    return np.arange(1.0, len(labels) + 1)


def cycle_variables(
    values: Array, times: Array, traces: Array, trace_times: Array, *, name: str, units: str, time_units: str
) -> dict[str, xr.Variable]:
    """The large arrays of a `cycles` artifact."""
    return {
        "value": variable((*DIMS, "cycle", "node"), values, units, name),
        "time": variable((*BY_CYCLE, "node"), times, time_units, "time in the recording"),
        "trace": variable(("source", *DIMS[1:], "sample"), traces, units, "what a trial-level trend fits"),
        "trace_time": variable("sample", trace_times, time_units, "time in the recording"),
    }


def cycle_labels(labels: xr.Dataset, variants: Iterable[str], accepted: Mask, sources: Sequence[int]) -> xr.Dataset:
    """The rest of it. `labels` has the coordinates plate, component and node."""
    variables = {
        "accepted": variable(BY_CYCLE, accepted, "1", "whether the cycle is analysed"),
        "trace_source": variable("plate", np.array(sources, dtype=int), "1", "the foot's place along `source`"),
    }
    coords = {key: labels.variables[key] for key in ("plate", "component", "node")}
    coords["side"] = text_variable("plate", [side for _, side in feet_of(labels)], "foot")
    coords["variant"] = variable("variant", list(variants), "1", "treatment of drift")
    return xr.Dataset(variables, coords)


def cycles_dataset(variants: Mapping[str, Cycles], trace_times: Array, labels: xr.Dataset, **names: str) -> xr.Dataset:
    """Label a recording's variants. `names` are those that `cycle_variables` takes."""

    def joined(part: str, fill: object, axis: int) -> Any:
        """The variants go before the cycles, which lie along `axis`."""
        return np.moveaxis(stacked([getattr(cycles, part) for cycles in variants.values()], fill, axis), 0, axis)

    values, times, traces = joined("values", np.nan, 2), joined("times", np.nan, 1), joined("trace", np.nan, 2)
    labelled = cycle_labels(labels, variants, joined("accepted", False, 1), range(len(values)))
    return labelled.assign(cycle_variables(values, times, traces, trace_times, **names))


def times_of(cycles: xr.Dataset) -> Array:
    """In the shape of `value`. Only several curves have times by component."""
    times, shape = cycles.variables["time"].values, cycles.variables["value"].shape
    return times if times.ndim == len(shape) else np.broadcast_to(times[:, None], shape)


def each_series(cycles: xr.Dataset, trial_samples: str = "all") -> Iterator[Series]:
    """A component that a plate does not record has no cycles. The trace has `all` samples, or those in `stance`."""
    values, accepted, traces = (cycles.variables[name].values for name in ("value", "accepted", "trace"))
    at, sources = cycles.variables["trace_time"].values, cycles.variables["trace_source"].values
    times = times_of(cycles)
    for index, key in series_keys(cycles):
        own_times, own_accepted = times[index], accepted[index[0], index[2]]
        trace = traces[sources[index[0]], *index[1:]]
        usable, used = own_accepted & np.isfinite(values[index]).all(axis=1), np.isfinite(trace)
        if trial_samples == "stance":
            begun = np.searchsorted(own_times[usable, 0], at, side="right")
            used &= begun > np.searchsorted(own_times[usable, -1], at)
        yield Series(index, key, own_times[usable], values[index][usable], own_times[:, 0], at[used], trace[used])


def frame_of(cycles: xr.Dataset) -> dict[str, xr.Variable]:
    """The coordinates that a result takes over."""
    return {name: cycles.variables[name] for name in (*KEY, "node")}


def in_units_of(cycles: xr.Dataset, units: str) -> str:
    """Fill in `{value}` and `{time}`."""
    return units.format(**{name: cycles.variables[name].attrs["units"] for name in ("value", "time")})


def later_name(cycles: xr.Dataset) -> str:
    """What later artifacts call the cycles. Force has always gone by its own name there."""
    return "force" if cycles.variables["value"].attrs["long_name"] == "force" else "value"
