"""Drift from trial to trial in one recording's aligned curves (Pataky & Rao's cycle-level trends)."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import stats

from gaitdrift import spm
from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable
from gaitdrift.detrend import PARAMETER_COUNTS, detrend_cycles, slopes
from gaitdrift.waveforms.curves import Curves, to_dataset


def trial_numbers(labels: Sequence[str]) -> Array:
    """The trials' own numbers if they count upward, so that a missing one leaves its gap; else 1, 2, 3."""
    if all(label.isdecimal() for label in labels):
        numbers = np.array([float(label) for label in labels])
        if np.all(np.diff(numbers) > 0):
            return numbers
    return np.arange(1.0, len(labels) + 1)


def _level_trend(numbers: Array, levels: Array, magnitude: float) -> tuple[float, float]:
    """The slope of the curves' means, and its p value."""
    line = slopes(numbers, levels)
    varies = line.residuals.std() > 1e-11 * magnitude
    return float(line.slope), float(2 * stats.t.sf(abs(line.t), line.df)) if varies else np.nan


def _decision(test: spm.FieldTest) -> float:
    return np.nan if np.isnan(test.threshold) else float(test.rejected)


def detrended_dataset(
    aligned: Curves, *, alpha: float, min_cycles: int, model: str = "linear", intercept: float = 0.0
) -> xr.Dataset:
    """One recording's curves without their trend at each node, and the tests of that trend as attributes."""
    whole = np.isfinite(aligned.values[:, 0])
    values, numbers = aligned.values[whole], trial_numbers(list(aligned.facts.trial))[whole]
    times = np.broadcast_to(numbers[:, None], values.shape)
    detrended, slope = np.full(aligned.values.shape, np.nan), np.full(values.shape[1], np.nan)
    level_slope = level_p = np.nan
    fewest = max(min_cycles, PARAMETER_COUNTS[model] + 2)
    test = serial = spm.untested(slope.size, f"{len(values)} of the {fewest} curves needed")
    if len(values) >= fewest:
        tests, slope = spm.cycle_trend_tests(times, values, alpha), slopes(times, values).slope
        test, serial = tests.plain, tests.serial
        level_slope, level_p = _level_trend(numbers, values.mean(axis=1), np.abs(values).max())
        detrended[whole] = detrend_cycles(times, values, model, intercept=intercept)
    artifact = to_dataset(Curves(detrended, aligned.facts[["trial"]], aligned.units), "detrended curves", along="node")
    return artifact.assign(
        cycle_slope=variable("node", slope, aligned.units, "change from one trial to the next"),
        cycle_slope_t=variable("node", test.t, "1", "t statistic of that slope"),
    ).assign_attrs(
        n_cycles=len(values),
        trial_slope=level_slope,
        trial_p=level_p,
        trial_significant=np.nan if np.isnan(level_p) else float(level_p < alpha),
        cycle_threshold=test.threshold,
        cycle_significant=_decision(test),
        serial_significant=_decision(serial),
        trend_note="; ".join(test.notes),
    )
