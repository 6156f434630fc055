"""How one series of cycles goes over time."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array
from gaitdrift.cohort.courses import course_of
from gaitdrift.errors import InputError
from gaitdrift.stats.series import checked_series
from gaitdrift.stats.settling import FEWEST_VALUES
from gaitdrift.stats.trends import fit_line
from gaitdrift.stats.wandering import trend_p

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NAN = float("nan")


@dataclass(frozen=True)
class TimeCourse:
    """What `time_course` found. A line has no plateau, and neither shape has a time constant, so those are NaN."""

    shape: str  # "flat" or "line"
    start: float  # the fitted value at the first cycle
    plateau: float
    slope: float  # per cycle
    p: float  # that a steady series would have such a slope
    tau_cycles: float
    tau_low: float
    tau_high: float
    values: Array = field(repr=False)
    fitted: Array = field(repr=False)

    def plot(self) -> "Figure":
        """Draw the values and the fitted course. Returns a matplotlib figure."""
        from gaitdrift.report.style import BLUE, GREY, new_figure

        figure, ax = new_figure(size=(5.5, 3.2))
        cycles = np.arange(self.values.size) + 1
        ax.plot(cycles, self.values, ".", color=GREY, markersize=3)
        ax.plot(cycles, self.fitted, color=BLUE, linewidth=2)
        ax.set(xlabel="Cycle", ylabel="Value", title=f"Time course: {self.shape}")
        return figure


def time_course(values: ArrayLike, *, alpha: float = 0.05) -> TimeCourse:
    """Say whether one measure of consecutive cycles is steady or changes along a line.

    Gait wanders by itself, so the slope is tested against fractional Gaussian noise whose exponent is fitted along
    with it. A change that levels off is reported as a line too: look at ``plot()`` before quoting the slope.

    Parameters
    ----------
    values
        One value for each cycle, in order, and at least 20 of them. NaN marks a missing cycle, which keeps its place.
    alpha
        The significance level at which a line is preferred to a flat course.

    Returns
    -------
    TimeCourse
        Its ``shape`` is "flat" or "line". It also has ``start``, ``plateau``, ``slope``, ``p`` and ``fitted``.

    Raises
    ------
    ValueError
        If the values are too few, constant, infinite or not numbers.

    Examples
    --------
    Simulated stride times that lengthen by 0.1 s over 200 strides:

    >>> import numpy as np, gaitdrift
    >>> strides_s = np.random.default_rng(0).normal(1.1, 0.02, 200) + np.linspace(0, 0.1, 200)
    >>> course = gaitdrift.time_course(strides_s)
    >>> course.shape, round(course.start, 2), round(199 * course.slope, 1)
    ('line', 1.1, 0.1)
    """
    if not 0 < alpha <= 0.5:
        raise InputError(f"alpha is {alpha!r}. Give a significance level above 0 and up to 0.5.")
    series = checked_series(values, "values", FEWEST_VALUES, may_have_gaps=True)
    cycles = np.flatnonzero(np.isfinite(series))
    line, blocks = (
        fit_line(cycles.astype(float), series[cycles]),
        course_of((cycles - cycles[0]).astype(float), series[cycles, None]),
    )
    p = float(trend_p(blocks.times, blocks.departures)[0])
    if p >= alpha:
        mean = float(line.level)
        return TimeCourse("flat", mean, mean, 0.0, p, NAN, NAN, NAN, series, np.full(series.size, mean))
    fitted = line.at(np.arange(series.size, dtype=float))
    return TimeCourse("line", float(fitted[0]), NAN, float(line.slope), p, NAN, NAN, NAN, series, fitted)
