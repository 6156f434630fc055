"""Trial-level and cycle-level trends (Pataky & Rao 2023, equations 1 and 2)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array

Trend = Callable[[Array], Array]

DEGREES = {"linear": 1, "quadratic": 2, "cubic": 3}
PARAMETER_COUNTS = {"linear": 2, "quadratic": 3, "cubic": 4, "exponential": 3, "fixed_intercept": 1}
# Growth rates of the exponential, per half of the trial. Beyond these it would fit the first or last point alone.
_RATES = np.linspace(-10.0, 10.0, 21)
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Slopes:
    """Least-squares lines through each column."""

    slope: Array
    t: Array
    df: int
    residuals: Array


def slopes(times_s: Array, values: Array) -> Slopes:
    """Fit a line down each column of `values` against that column's own times."""
    x, y = times_s - times_s.mean(axis=0), values - values.mean(axis=0)
    spread = np.sum(x * x, axis=0)
    df = len(values) - 2
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = np.sum(x * y, axis=0) / spread
        residuals = y - slope * x
        return Slopes(slope, slope / np.sqrt(np.sum(residuals**2, axis=0) / df / spread), df, residuals)


def _growth(x: Array, rate: Array | float) -> Array:
    """(exp(rate x) - 1) / rate, which passes smoothly into x as the rate nears zero."""
    rate = np.where(np.abs(rate) < 1e-12, 1e-12, rate)
    return np.expm1(rate * x) / rate


def _exponential(x: Array, values: Array) -> Trend:
    """a + b exp(c x): linear in a and b, so only c is searched, on a grid and then by golden section."""

    def misfit(rate: Array | float) -> Array:
        return np.sum(slopes(_growth(x, rate), values).residuals ** 2, axis=0)

    best = _RATES[np.argmin([misfit(rate) for rate in _RATES], axis=0)]
    low, high = np.maximum(best - 1, _RATES[0]), np.minimum(best + 1, _RATES[-1])
    for _ in range(35):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        falls_left = misfit(left) < misfit(right)
        low, high = np.where(falls_left, low, left), np.where(falls_left, right, high)
    rate = (low + high) / 2
    basis = _growth(x, rate)
    slope, centre, level = slopes(basis, values).slope, basis.mean(axis=0), values.mean(axis=0)
    return lambda at: level + slope * (_growth(at, rate) - centre)


def _polynomial(x: Array, values: Array, degree: int) -> Trend:
    # Legendre polynomials on [-1, 1] are nearly orthogonal, so the normal equations lose nothing.
    basis = np.polynomial.legendre.legvander(x, degree)
    gram, moments = np.einsum("nqi,nqj->qij", basis, basis), np.einsum("nqi,nq->qi", basis, values)
    coefficients = np.linalg.solve(gram, moments[..., None])[..., 0]
    return lambda at: np.sum(np.polynomial.legendre.legvander(at, degree) * coefficients, axis=-1)


def fit_trend(times_s: Array, values: Array, model: str = "linear", *, intercept: float = 0.0) -> Trend:
    """Fit a model down each column of two (point, column) arrays. Returns the trend as a function of time.

    `fixed_intercept` is a line that has the value `intercept` at time zero.
    """
    if model == "fixed_intercept":
        slope = np.sum(times_s * (values - intercept), axis=0) / np.sum(times_s**2, axis=0)
        return lambda at: intercept + slope * at
    middle, half_span = (times_s.max(axis=0) + times_s.min(axis=0)) / 2, np.ptp(times_s, axis=0) / 2
    x = (times_s - middle) / half_span
    scaled = _exponential(x, values) if model == "exponential" else _polynomial(x, values, DEGREES[model])
    return lambda at: scaled((at - middle) / half_span)


def detrend_cycles(times_s: Array, cycles: Array, model: str = "linear", *, intercept: float = 0.0) -> Array:
    """Remove each node's own trend from (cycle, node) arrays, and keep the mean cycle."""
    trend = fit_trend(times_s, cycles, model, intercept=intercept)(times_s)
    return cycles - (trend - trend.mean(axis=0))


def trial_trend(times_s: Array, series: Array, model: str = "linear", *, intercept: float = 0.0) -> Trend:
    """One trend through a whole series, less its mean, so that subtracting it keeps the series' mean."""
    present = np.isfinite(series)
    column_s = times_s[present, None]
    trend = fit_trend(column_s, series[present, None], model, intercept=intercept)
    mean = trend(column_s).mean()
    return lambda at: trend(at.reshape(-1, 1)).reshape(at.shape) - mean
