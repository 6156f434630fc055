"""The one family of trends in time: a line, polynomials and an exponential, all fitted by least squares.

Values are (..., point, column) arrays, with a trend down each column. Times are (point, column), or have a single
column that serves all. `lines.py` fits the same line to thousands of series at once, with the sums that SPM needs.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array

Trend = Callable[[Array], Array]  # from times, in the shape of those that were fitted, to values

_DEGREES = {"linear": 1, "quadratic": 2, "cubic": 3}
PARAMETER_COUNTS = {"linear": 2, "quadratic": 3, "cubic": 4, "exponential": 3, "fixed_intercept": 1}
# Growth rates of the exponential, per half of the trial. Beyond these it would fit the first or last point alone.
_RATES = np.linspace(-10.0, 10.0, 41)
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Line:
    """A line through each column. It has the value `level` at `mean_time`."""

    mean_time: Array
    level: Array
    slope: Array
    residuals: Array
    spread: Array  # the sum of squares of the times about their mean

    @property
    def df(self) -> int:
        return len(self.residuals) - 2

    @property
    def t(self) -> Array:
        """The t statistic of the slope, for independent points of equal weight."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.slope / np.sqrt(np.sum(self.residuals**2, axis=0) / self.df / self.spread)

    def at(self, times: Array | float) -> Array:
        return self.level + self.slope * (times - self.mean_time)


def fit_line(times: Array, values: Array, weights: Array | None = None) -> Line:
    """Fit a line down each column of (point, column) values, or through one series. `weights` are by point."""
    shares = np.full(len(values), 1.0) if weights is None else weights
    mean_time, level = shares @ times / shares.sum(), shares @ values / shares.sum()
    x, y = times - mean_time, values - level
    spread = shares @ (x * x)
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = shares @ (x * y) / spread
        return Line(mean_time, level, slope, y - slope * x, spread)


def growth(x: Array, rate: Array | float) -> Array:
    """The exponential (exp(rate x) - 1) / rate, which passes smoothly into the line x as the rate nears zero."""
    rate = np.where(np.abs(rate) < 1e-12, 1e-12, rate)
    return np.expm1(rate * x) / rate


def _sums(shapes: Array, values: Array) -> Array:
    """The sum over the points of each of (shape, point, column) shapes times the values, as (..., shape, column)."""
    return shapes[..., 0] @ values if shapes.shape[-1] == 1 else np.einsum("spc,...pc->...sc", shapes, values)


@dataclass(frozen=True)
class TrendModel:
    """A choice of `detrend.method`. `fixed_intercept` is a line that has the value `intercept` at time zero.

    With `exact` false, an exponential's rate is the best of a grid, which is enough for shuffles and simulations.
    """

    name: str = "linear"
    intercept: float = 0.0
    exact: bool = True

    @property
    def parameter_count(self) -> int:
        return PARAMETER_COUNTS[self.name]

    def fit(self, times: Array, values: Array, weights: Array | None = None) -> Trend:
        """The trend less its mean, so that subtracting it keeps the mean of the values."""
        shares: Array = (np.ones(len(times)) if weights is None else weights)[:, None]
        shares = shares / shares.sum()
        if self.name == "fixed_intercept":
            slope: Array = _sums((shares * times / np.sum(shares * times**2, axis=0))[None], values - self.intercept)
            mean_time: Array = np.sum(shares * times, axis=0)
            return lambda at: slope * (at - mean_time)
        middle, half_span = (times.max(axis=0) + times.min(axis=0)) / 2, np.ptp(times, axis=0) / 2
        fit = self._exponential if self.name == "exponential" else self._polynomial
        scaled = fit((times - middle) / half_span, values, shares)
        return lambda at: scaled((at - middle) / half_span)

    def _polynomial(self, x: Array, values: Array, shares: Array) -> Trend:
        # Legendre polynomials on [-1, 1] are nearly orthogonal, so the normal equations lose nothing.
        def shapes_at(at: Array) -> Array:
            return np.moveaxis(np.polynomial.legendre.legvander(at, _DEGREES[self.name]), -1, 0)[1:].astype(float)

        means = np.sum(shares * shapes_at(x), axis=1, keepdims=True)
        shapes = shapes_at(x) - means
        inverse = np.linalg.inv(np.einsum("ipc,jpc->cij", shares * shapes, shapes))
        sizes = _sums(np.einsum("cij,jpc->ipc", inverse, shares * shapes), values)
        return lambda at: np.sum(sizes[..., None, :] * (shapes_at(at) - means), axis=-3)

    def _exponential(self, x: Array, values: Array, shares: Array) -> Trend:
        """a + b exp(c x) is linear in a and b, so only c is searched: on a grid, and then by golden section."""

        def mean(of: Array) -> Array:
            return np.sum(shares * of, axis=-2, keepdims=True)

        def explained(rate: Array) -> Array:
            shape = growth(x, rate) - mean(growth(x, rate))
            return mean(shape * departures) ** 2 / mean(shape**2)

        departures, shapes = values - mean(values), growth(x, _RATES[:, None, None])
        shapes -= mean(shapes)
        rate = _RATES[np.abs(_sums(shares * shapes / np.sqrt(mean(shapes**2)), departures)).argmax(-2, keepdims=True)]
        if self.exact:
            low, high = np.maximum(rate - 0.5, _RATES[0]), np.minimum(rate + 0.5, _RATES[-1])
            for _ in range(35):
                left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
                lies_left = explained(left) > explained(right)
                low, high = np.where(lies_left, low, left), np.where(lies_left, right, high)
            rate = (low + high) / 2
        level = mean(growth(x, rate))
        size = mean((growth(x, rate) - level) * departures) / mean((growth(x, rate) - level) ** 2)
        return lambda at: size * (growth(at, rate) - level)


LINEAR = TrendModel()


def detrend_cycles(times_s: Array, cycles: Array, model: TrendModel = LINEAR) -> Array:
    """Remove each node's own trend from (cycle, node) curves, and keep the mean cycle (Pataky & Rao's equation 2)."""
    return cycles - model.fit(times_s, cycles)(times_s)


def trial_trend(times_s: Array, series: Array, model: TrendModel = LINEAR) -> Trend:
    """One trend through a whole series, less its mean (Pataky & Rao's equation 1). It takes times of any shape."""
    present = np.isfinite(series)
    trend = model.fit(times_s[present, None], series[present, None])
    return lambda at: trend(at.reshape(-1, 1)).reshape(at.shape)
