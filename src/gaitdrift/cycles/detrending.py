"""A recording's accepted cycles side by side under each variant: the form of the `detrend` artifacts."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.series import Series, each_series, frame_of, later_name
from gaitdrift.io.artifacts import variable
from gaitdrift.io.netcdf.contents import rounded
from gaitdrift.options.cycles import Detrend
from gaitdrift.stats.detrend import PARAMETER_COUNTS, detrend_cycles, trial_trend


def can_detrend(series: Series, options: Detrend) -> bool:
    return len(series.values) > PARAMETER_COUNTS[options.method] + 1


def variants_of(series: Series, options: Detrend) -> dict[str, Array]:
    """A series' cycles under its own variant and, if that is `none`, with each trend removed."""
    found, model, intercept = {series.key[2]: series.values}, options.method, options.intercept_n
    if "none" not in found or not can_detrend(series, options):
        return found
    by_trial = series.values - trial_trend(series.trace_times, series.trace, model, intercept=intercept)(series.times)
    if options.trial_samples == "stance":
        # As in Pataky & Rao's Figure 4, the registered cycles get the mean of the stance samples.
        by_trial += series.trace.mean() - by_trial.mean()
    return found | {"trial": by_trial, "cycle": detrend_cycles(series.times, series.values, model, intercept=intercept)}


def with_detrended(variants: Sequence[str]) -> list[str]:
    """`trial` and `cycle` are made from `none`. The variants that the recording came with follow them."""
    return ["none", "trial", "cycle", *variants[1:]]


def detrended_dataset(cycles: xr.Dataset, options: Detrend) -> xr.Dataset:
    variants, recorded = with_detrended(cycles.variables["variant"].values.tolist()), cycles.variables["value"]
    all_series = list(each_series(cycles, options.trial_samples))
    most = max(len(series.values) for series in all_series)
    times, values = np.full((2, *recorded.shape[:2], len(variants), most, cycles.sizes["node"]), np.nan)
    for series in all_series:
        for variant, curves in variants_of(series, options).items():
            at = (*series.index[:2], variants.index(variant), slice(len(curves)))
            times[at], values[at] = series.times, curves
    coords = frame_of(cycles) | {
        "variant": variable("variant", variants, "1", "treatment of drift"),
        "cycle": variable("cycle", np.arange(most) + 1, "1", "number among the accepted cycles"),
    }
    dims, name = (*DIMS, "cycle", "node"), later_name(cycles)
    variables = {
        name: xr.Variable(dims, values, recorded.attrs),
        "time": xr.Variable(dims, times, cycles.variables["time"].attrs),
    }
    if name == "force":  # curves are few, and further rules read theirs
        variables = {key: rounded(each) for key, each in variables.items()}
    return xr.Dataset(variables, coords)
