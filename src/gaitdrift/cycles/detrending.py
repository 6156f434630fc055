"""A recording's accepted cycles side by side under each variant: the form of the `detrend` artifacts."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.series import Series, each_series, frame_of, later_name
from gaitdrift.cycles.settings import Detrend
from gaitdrift.io.artifacts import variable
from gaitdrift.stats.detrend import PARAMETER_COUNTS, detrend_cycles, trial_trend


def can_detrend(series: Series, options: Detrend) -> bool:
    return len(series.values) > PARAMETER_COUNTS[options.method] + 1


def _detrended(series: Series, options: Detrend) -> dict[str, Array]:
    model, intercept = options.method, options.intercept_n
    by_trial = series.values - trial_trend(series.trace_times, series.trace, model, intercept=intercept)(series.times)
    if options.trial_samples == "stance":
        # As in Pataky & Rao's Figure 4, the registered cycles get the mean of the stance samples.
        by_trial += series.trace.mean() - by_trial.mean()
    return {"trial": by_trial, "cycle": detrend_cycles(series.times, series.values, model, intercept=intercept)}


def detrended_dataset(cycles: xr.Dataset, options: Detrend) -> xr.Dataset:
    """The variants `trial` and `cycle` are made from `none`. Those that the recording came with follow them."""
    variants = ["none", "trial", "cycle", *cycles.variant.values[1:]]
    all_series = list(each_series(cycles, options.trial_samples))
    most = max(len(series.values) for series in all_series)
    times, values = np.full((2, *cycles["value"].shape[:2], len(variants), most, cycles.sizes["node"]), np.nan)
    for series in all_series:
        found = {series.key[2]: series.values}
        if "none" in found and can_detrend(series, options):
            found |= _detrended(series, options)
        for variant, curves in found.items():
            at = (*series.index[:2], variants.index(variant), slice(len(curves)))
            times[at], values[at] = series.times, curves
    coords = frame_of(cycles) | {
        "variant": variable("variant", variants, "1", "treatment of drift"),
        "cycle": variable("cycle", np.arange(most) + 1, "1", "number among the accepted cycles"),
    }
    dims, quantity = (*DIMS, "cycle", "node"), cycles["value"].attrs
    variables = {
        later_name(cycles): xr.Variable(dims, values, quantity),
        "time": xr.Variable(dims, times, cycles["time"].attrs),
    }
    return xr.Dataset(variables, coords)
