"""Compare two conditions under each drift correction, for many runs at once. A cycle's points share one time."""

from dataclasses import dataclass
from functools import cached_property

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats import t_fields
from gaitdrift.stats.lines import CurveSums, Lines, fit_lines, sum_curves
from gaitdrift.stats.random_fields import TField
from gaitdrift.stats.serial import adjusted_serially
from gaitdrift.stats.trends import TrendModel

# Growth rates per half of the trial: the range that `detrend.fit_trend` searches. Zero, the line, is a limit.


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

    def levels(self, variant: str, model: TrendModel) -> CurveSums:
        """Of the cycles that are compared. A trend is fitted on all of them."""
        if variant not in ("trial", "cycle"):
            return self.first.less(0, 0)
        if model.name == "linear":
            return self.first.less(*self._line(variant))
        count = self.compared
        if variant == "trial":
            return sum_curves(self.cycles[:, :count] - self.trial_trend[:, :count, None])
        return sum_curves(
            self.cycles[:, :count] - model.fit(self.times_s[:, None], self.cycles)(self.times_s[:count, None])
        )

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
