"""The documented form of the `cycles` artifacts, in which a recording's cycles lie side by side for each foot."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices, stacked
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.model import TRIAL_ORDER, variant_arrays
from gaitdrift.cycles.series import RecordedCycles, RecordingSeries, rows_of_foot, series_in
from gaitdrift.cycles.stored import samples_of
from gaitdrift.io.artifacts import text_variable, variable

_BY_CYCLE = ("foot", "variant", "cycle")
Part = Callable[[Mapping[str, Any], Indices, Array], Any]  # from a variant's arrays, and a foot's rows and spans


def _traces(recording: RecordingSeries) -> dict[str, xr.Variable]:
    times = np.unique(np.concatenate([each.trace_times for each in recording.series]))
    traces = np.full((*recording.shape, times.size), np.nan)
    for each in recording.series:
        traces[each.index][np.searchsorted(times, each.trace_times)] = each.trace
    return {
        "trace": variable(("source", *DIMS[1:], "sample"), traces, recording.units, "what a trial-level trend fits"),
        "trace_time": variable("sample", times, recording.time_units, "time in the recording"),
    }


def by_foot(recorded: RecordedCycles) -> xr.Dataset:
    """The curves and their times or, for a continuous force, each cycle's first and last sample."""
    cycles, recording = recorded.cycles, series_in(recorded)
    variants = variant_arrays(cycles).values()

    def padded(part: Part, fill: Any) -> Any:
        """As (foot, variant, cycle, ...)."""
        feet = [stacked([part(each, *rows_of_foot(each, foot)) for each in variants], fill) for foot in recording.feet]
        return stacked(feet, fill, axis=1)

    accepted = padded(lambda arrays, rows, _: arrays["accepted"][rows], False)
    variables = {"accepted": variable(_BY_CYCLE, accepted, "1", "whether the cycle is analysed")}
    sources = list(range(len(recording.feet)))
    if recorded.signals:
        signal = recorded.signals["none"]
        sources = [signal.variables["plate"].values.tolist().index(foot.plate) for foot in recording.feet]
        edges = padded(lambda _, __, spans: samples_of(spans, signal), -1)
        variables["first_sample"] = variable(_BY_CYCLE, edges[..., 0], "1", "first sample, from 0")
        variables["last_sample"] = variable(_BY_CYCLE, edges[..., 1], "1", "last sample, from 0")
        both_feet = np.ravel(cycles.attrs["both_feet"]).astype(bool)[sources]
        variables["both_feet"] = variable("foot", both_feet, "1", "whether these are steps of the total force")
    else:
        names, nodes = recording.components, recording.node.size
        values = padded(lambda arrays, rows, _: np.stack([arrays[name][rows] for name in names], axis=1), np.nan)
        times = padded(lambda _, __, spans: np.linspace(spans[:, 0], spans[:, 1], nodes, axis=1), np.nan)
        meaning = cycles.attrs["stored_as"].replace("value", "curves")
        variables["value"] = variable((*DIMS, "cycle", "node"), np.moveaxis(values, 3, 1), recording.units, meaning)
        variables["time"] = variable((*_BY_CYCLE, "node"), times, recording.time_units, "time in the recording")
        variables |= _traces(recording)
    variables["trace_source"] = variable("foot", sources, "1", "the foot's place along `source`")
    coords = recording.frame
    if TRIAL_ORDER in cycles.variables and "contact_time_s" in cycles:
        contacts_s = padded(lambda arrays, rows, _: arrays["contact_time_s"][rows], np.nan)
        variables["contact_time"] = variable(_BY_CYCLE, contacts_s, "s", "contact time")
    elif not recorded.signals and recording.shape == (1, 1, 1):
        coords["trial"] = text_variable("cycle", curve_labels(cycles), "trial")
    return xr.Dataset(variables, coords)


def curve_labels(cycles: xr.Dataset) -> list[str]:
    """Each curve's trial, or its number if it was cut from a continuous recording."""
    trials, numbers = cycles.variables["trial"].values, cycles.variables["cycle_number"].values
    return [str(trial or number) for trial, number in zip(trials, numbers, strict=True)]
