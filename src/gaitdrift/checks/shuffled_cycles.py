"""A recording's trend tests with its cycles in other orders: the form of the `shuffle` artifacts."""

from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Indices
from gaitdrift.checks.settings import CheckSettings
from gaitdrift.checks.shuffles import matched_keys, shuffle_series, shuffled_trend_tests
from gaitdrift.checks.variants import TrendModel
from gaitdrift.cycles.detrending import can_detrend
from gaitdrift.cycles.labels import DIMS, TREND_TESTS
from gaitdrift.cycles.series import Series, each_series, frame_of, in_units_of, later_name, times_of
from gaitdrift.io.artifacts import variable

_FEWEST_CYCLES = 4
# Name: further dimensions, type, units and long name.
_FIELDS: dict[str, tuple[tuple[str, ...], type, str, str]] = {
    "value": (("cycle", "node"), float, "{value}", "accepted cycles, as recorded"),
    "time": (("cycle",), float, "{time}", "middle of each accepted cycle"),
    "order": (("shuffle", "cycle"), np.float32, "1", "which accepted cycle, from 0, takes each place"),
    "trial_trend": (("shuffle", "cycle"), np.float32, "{value}", "what trial-level detrending takes at each place"),
    "significant": (("level", "shuffle"), np.float32, "1", "1 if the shuffled series has a significant trend"),
    "stance_fraction": ((), float, "1", "share of the trial-level fit's samples that lie in accepted cycles"),
    "cut_slope": (
        (),
        float,
        "{value}/{time}",
        "mean trial-level slope of the shuffles: the effect of the recording's ends",
    ),
}


def _shuffled(series: Series, order: Indices, settings: CheckSettings) -> dict[str, Any]:
    options, middles = settings.detrend, series.times.mean(axis=1)
    following = np.append(series.starts, np.nan)[np.searchsorted(series.starts, series.times[:, 0]) + 1]
    trace = shuffle_series(series.trace_times, series.trace, series.times[:, [0, -1]], following, order)
    slope, p = trace.line()
    tests = shuffled_trend_tests(series.times, series.values, order, settings.alpha) | {"trial": p < settings.alpha}
    found = {
        "value": series.values,
        "time": middles,
        "order": order,
        "significant": np.array([tests.get(level, np.full(len(order), np.nan)) for level in TREND_TESTS]),
        "stance_fraction": np.mean(trace.part < len(series.values)),
        "cut_slope": slope.mean(),
    }
    if can_detrend(series, options):
        found["trial_trend"] = trend = trace.trend(TrendModel(options.method, options.intercept_n), middles)
        if options.trial_samples == "stance":  # as in detrending, the cycles get the samples' mean
            trend += series.values.mean() - series.trace.mean() - trend.mean(axis=1, keepdims=True)
    return found


def shuffles_dataset(cycles: xr.Dataset, settings: CheckSettings, rng: np.random.Generator) -> xr.Dataset:
    """Shuffle the order of each series' cycles many times, and test each order for trends."""
    coords = frame_of(cycles) | {"level": variable("level", list(TREND_TESTS), "1", "trend test")}
    sizes = {**cycles.sizes, "level": len(TREND_TESTS), "shuffle": settings.force_checks.shuffles}
    values: dict[str, Any] = {
        name: np.full([sizes[dim] for dim in (*DIMS, *dims)], np.nan, kind)
        for name, (dims, kind, *_) in _FIELDS.items()
    }
    # Cycles are sorted by random keys. A step has one key in all its series, so that these stay as alike as they are.
    keys, spare = rng.random((2, sizes["shuffle"], sizes["cycle"]))
    recorded = times_of(cycles)[:, :, 0][..., [0, -1]]
    for series in each_series(cycles, settings.detrend.trial_samples):
        if (count := len(series.values)) >= _FEWEST_CYCLES:
            spans = recorded[series.index[:2]]
            own_keys = matched_keys(keys, spans[np.isfinite(spans[:, 0])], series.times.mean(axis=1), spare[:, :count])
            for name, found in _shuffled(series, own_keys.argsort(), settings).items():
                values[name][*series.index, *map(slice, np.shape(found))] = found
    variables = {
        name: variable((*DIMS, *dims), values[name], in_units_of(cycles, units), long_name)
        for name, (dims, _, units, long_name) in _FIELDS.items()
    }
    return xr.Dataset(variables, coords).rename(value=later_name(cycles))
