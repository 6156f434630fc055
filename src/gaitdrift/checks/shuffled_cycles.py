"""A recording's trend tests with its cycles in other orders: the form of the `shuffle` artifacts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.checks.shuffles import ShuffledSeries, matched_keys, shuffle_series, shuffled_trend_tests
from gaitdrift.checks.variants import TrendModel
from gaitdrift.cycles.detrending import can_detrend
from gaitdrift.cycles.labels import DIMS, KEY, TREND_TESTS
from gaitdrift.cycles.series import CycleSeries, RecordingSeries
from gaitdrift.io.artifacts import variable
from gaitdrift.options.cycles import Detrend
from gaitdrift.options.settings import Settings

_FEWEST_CYCLES = 4
# What the simulations copy of a series. Its column in chance_trends.csv: units and long name.
TIMING = {
    "start_s": ("{time}", "middle of the first accepted cycle"),
    "cycle_s": ("{time}", "mean time from one accepted cycle to the next"),
    "stance_fraction": ("1", "share of the trial-level fit's samples that lie in accepted cycles"),
    "sd_n": ("{value}", "SD between cycles, at the median node"),
    "cut_slope_n_s": ("{value}/{time}", "mean trial-level slope of the shuffles: the effect of the recording's ends"),
}


@dataclass(frozen=True)
class Shuffles:
    """One series, with its cycles shuffled in many ways."""

    series: CycleSeries
    orders: Indices  # (shuffle, place): which accepted cycle takes each place
    options: Detrend

    @cached_property
    def middles(self) -> Array:
        return self.series.times.mean(axis=1)

    @cached_property
    def trace(self) -> ShuffledSeries:
        series = self.series
        following = np.append(series.spans[:, 0], np.nan)[np.searchsorted(series.spans[:, 0], series.times[:, 0]) + 1]
        return shuffle_series(series.trace_times, series.trace, series.times[:, [0, -1]], following, self.orders)

    @cached_property
    def trial_trend(self) -> Array:
        """What trial-level detrending takes at each place. NaN if the cycles are too few."""
        series, options = self.series, self.options
        if not can_detrend(series, options):
            return np.full(self.orders.shape, np.nan)
        trend = self.trace.trend(TrendModel(options.method, options.intercept_n, exact=False), self.middles)
        if options.trial_samples == "stance":  # as in detrending, the cycles get the samples' mean
            trend += series.values.mean() - series.trace.mean() - trend.mean(axis=1, keepdims=True)
        return trend


def each_shuffled(recording: RecordingSeries, settings: Settings, rng: np.random.Generator) -> Iterator[Shuffles]:
    """Sort cycles by random keys. A step has the same key in all its series, so that they are shuffled together."""
    most = max(len(each.spans) for each in recording.series)
    keys, spare = rng.random((2, settings.force_checks.shuffles, most))
    as_recorded = {each.index[:2]: each.spans for each in recording.series if each.key.variant == "none"}
    for series in recording.series:
        if (count := len(series.values)) >= _FEWEST_CYCLES:
            own_keys = matched_keys(keys, as_recorded[series.index[:2]], series.times.mean(axis=1), spare[:, :count])
            yield Shuffles(series, own_keys.argsort(), settings.detrend)


def _tested(shuffles: Shuffles, alpha: float) -> dict[str, Any]:
    series, orders, (slope, p) = shuffles.series, shuffles.orders, shuffles.trace.line()
    tests = shuffled_trend_tests(series.times, series.values, orders, alpha) | {"trial": p < alpha}
    return {
        "significant": [tests.get(level, np.full(len(orders), np.nan)) for level in TREND_TESTS],
        "start_s": shuffles.middles[0],
        "cycle_s": np.diff(shuffles.middles).mean(),
        "stance_fraction": np.mean(shuffles.trace.part < len(series.values)),
        "sd_n": np.median(series.values.std(axis=0, ddof=1)),
        "cut_slope_n_s": slope.mean(),
    }


def shuffles_dataset(recording: RecordingSeries, settings: Settings, rng: np.random.Generator) -> xr.Dataset:
    """Shuffle the order of each series' cycles many times, and test each order for trends."""
    shape = recording.shape
    values: dict[str, Any] = {name: np.full(shape, np.nan) for name in TIMING}
    values["significant"] = np.full((*shape, len(TREND_TESTS), settings.force_checks.shuffles), np.nan, np.float32)
    for shuffles in each_shuffled(recording, settings, rng):
        for name, found in _tested(shuffles, settings.alpha).items():
            values[name][shuffles.series.index] = found
    variables = {
        name: variable(DIMS, values[name], recording.filled(units), long_name)
        for name, (units, long_name) in TIMING.items()
    }
    meaning = "1 if the shuffled series has a significant trend"
    variables["significant"] = variable((*DIMS, "level", "shuffle"), values["significant"], "1", meaning)
    coords = {name: recording.frame[name] for name in KEY}
    coords["level"] = variable("level", list(TREND_TESTS), "1", "trend test")
    return xr.Dataset(variables, coords, {"nodes": recording.node.size})
