"""A recording's accepted cycles side by side under each variant: the form of the `detrend` artifacts."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.series import CycleSeries, RecordingSeries
from gaitdrift.io.artifacts import variable
from gaitdrift.io.netcdf.contents import rounded
from gaitdrift.options.cycles import Detrend
from gaitdrift.stats.trends import TrendModel, detrend_cycles, trial_trend


def can_detrend(series: CycleSeries, options: Detrend) -> bool:
    return len(series.values) > TrendModel(options.method).parameter_count + 1


def variants_of(series: CycleSeries, options: Detrend) -> dict[str, Array]:
    """A series' cycles under its own variant and, if that is `none`, with each trend removed."""
    found, model = {series.key.variant: series.values}, TrendModel(options.method, options.intercept_n)
    if "none" not in found or not can_detrend(series, options):
        return found
    by_trial = series.values - trial_trend(series.trace_times, series.trace, model)(series.times)
    if options.trial_samples == "stance":
        # As in Pataky & Rao's Figure 4, the registered cycles get the mean of the stance samples.
        by_trial += series.trace.mean() - by_trial.mean()
    return found | {"trial": by_trial, "cycle": detrend_cycles(series.times, series.values, model)}


def with_detrended(variants: Sequence[str]) -> list[str]:
    """`trial` and `cycle` are made from `none`. The variants that the recording came with follow them."""
    return ["none", "trial", "cycle", *variants[1:]]


def detrended_dataset(recording: RecordingSeries, options: Detrend) -> xr.Dataset:
    variants, most = with_detrended(recording.variants), max(len(each.values) for each in recording.series)
    times, values = np.full((2, *recording.shape[:2], len(variants), most, recording.node.size), np.nan)
    for series in recording.series:
        for variant, curves in variants_of(series, options).items():
            at = (*series.index[:2], variants.index(variant), slice(len(curves)))
            times[at], values[at] = series.times, curves
    coords = recording.frame | {
        "variant": variable("variant", variants, "1", "treatment of drift"),
        "cycle": variable("cycle", np.arange(most) + 1, "1", "number among the accepted cycles"),
    }
    dims, name = (*DIMS, "cycle", "node"), recording.attrs.get("stored_as", "value")
    variables = {
        name: variable(dims, values, recording.units, name.replace("value", "curves")),
        "time": variable(dims, times, recording.time_units, "time in the recording"),
    }
    if recording.attrs.get("stored_rounded"):
        variables = {key: rounded(each) for key, each in variables.items()}
    return xr.Dataset(variables, coords)
