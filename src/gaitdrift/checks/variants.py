"""The comparison under each variant, for many runs at once. One time a cycle serves all of its nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats import t_fields
from gaitdrift.stats.detrend import DEGREES
from gaitdrift.stats.lines import Levels, Lines, fit_levels, fit_lines
from gaitdrift.stats.random_fields import TField
from gaitdrift.stats.serial import adjusted_serially

# Growth rates per half of the trial: the range that `detrend.fit_trend` searches. Zero, the line, is a limit.
_RATES = np.linspace(-10.0, 10.0, 41) + 1e-9


@dataclass(frozen=True)
class TrendModel:
    """The models of `detrend.fit_trend`, for many series that share their times."""

    name: str = "linear"
    intercept: float = 0.0

    def _basis(self, at_s: Array, times_s: Array) -> Array:
        x = (2 * at_s - times_s.max() - times_s.min()) / np.ptp(times_s)
        if self.name == "exponential":
            return np.expm1(np.outer(x, _RATES)) / _RATES
        return np.polynomial.legendre.legvander(x, DEGREES[self.name])[:, 1:]

    def trend(self, times_s: Array, values: Array, at_s: Array, weights: Array | None = None) -> Array:
        """Fit each column of (..., point, column) values, and give its trend at `at_s`, less the trend's mean."""
        weights = np.ones(times_s.size) if weights is None else weights
        if self.name == "fixed_intercept":
            slope = (weights * times_s / (weights @ times_s**2)) @ (values - self.intercept)
            return (at_s - np.average(times_s, weights=weights))[:, None] * slope[..., None, :]
        basis, basis_at = self._basis(times_s, times_s), self._basis(at_s, times_s)
        level = np.average(basis, axis=0, weights=weights)
        basis, basis_at = basis - level, basis_at - level
        weighted = basis.T * weights
        if self.name != "exponential":
            fit = np.linalg.solve(weighted @ basis, weighted)
            return basis_at @ (fit @ values)
        lengths = np.sqrt(weights @ basis**2)
        sizes = (weighted / lengths[:, None]) @ values
        best = np.abs(sizes).argmax(axis=-2)
        shapes = (basis_at / lengths).T[best].swapaxes(-1, -2)
        return shapes * np.take_along_axis(sizes, best[..., None, :], axis=-2)


@dataclass(frozen=True)
class Runs:
    """Many versions of one recording's series."""

    cycles: Array  # (run, cycle, node)
    times_s: Array  # (cycle,)
    trial_trend: Array  # (run, cycle): what trial-level detrending takes from each cycle
    compared: int  # how many of the first cycles

    @cached_property
    def whole(self) -> Lines:
        return fit_lines(self.times_s[:, None], self.cycles)

    @cached_property
    def first(self) -> Lines:
        """Of the cycles that are compared."""
        if self.compared >= len(self.times_s):
            return self.whole
        return fit_lines(self.times_s[: self.compared, None], self.cycles[:, : self.compared])

    def levels(self, variant: str, model: TrendModel) -> Levels:
        """Of the cycles that are compared. A trend is fitted on all of them."""
        if variant not in ("trial", "cycle"):
            return self.first.less(0, 0)
        if model.name == "linear":
            return self.first.less(*self._line(variant))
        count = self.compared
        if variant == "trial":
            return fit_levels(self.cycles[:, :count] - self.trial_trend[:, :count, None])
        return fit_levels(self.cycles[:, :count] - model.trend(self.times_s, self.cycles, self.times_s[:count]))

    def _line(self, variant: str) -> tuple[Array, Array]:
        """A straight trend's level amid the compared cycles, and its slope."""
        if variant == "cycle":
            return self.whole.slope * (self.first.mean_time - self.whole.mean_time), self.whole.slope
        trend = self.trial_trend
        rise = trend[:, -1:] - trend[:, :1]
        return trend[:, : self.compared].mean(axis=1, keepdims=True), rise / (self.times_s[-1] - self.times_s[0])

    def shortened(self) -> "Runs":
        """As if only the compared cycles had been recorded."""
        count = self.compared
        return Runs(self.cycles[:, :count], self.times_s[:count], self.trial_trend[:, :count], count)


def compare_runs(a: Runs, b: Runs, variant: str, model: TrendModel, kept: Mask) -> TField:
    """Condition b minus condition a, in each run."""
    if variant == "adjusted":
        return adjusted_serially([b.first, a.first], [b.whole, a.whole], kept)[0]
    return t_fields.two_sample(b.levels(variant, model), a.levels(variant, model), kept)
