"""How one series of cycles goes over time."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.stats.series import checked_series
from gaitdrift.stats.time_courses import FEWEST_CYCLES, fit_course

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class TimeCourse:
    """What `time_course` found. What a shape does not have is NaN, such as the time constant of a line."""

    shape: str  # "flat", "line", "exponential" or "two exponentials"
    start: float  # the fitted value at the first cycle
    plateau: float  # NaN too where the series leaves open whether there is one
    slope: float  # per cycle, from the first cycle's fitted value to the last one's
    p: float  # that a steady series would change as clearly
    tau_cycles: float  # the time constant of a single exponential
    tau_low: float  # its confidence interval
    tau_high: float
    values: Array = field(repr=False)
    fitted: Array = field(repr=False)
    levels_off: bool = False  # whether all but a twentieth of the change is over by the last cycle
    fast_tau_cycles: float = np.nan  # of two exponentials
    slow_tau_cycles: float = np.nan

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
    """Fit the simplest time course that one measure of consecutive cycles needs: flat, a line, or exponentials.

    Consecutive strides are correlated, so steady gait wanders by itself. The fit allows for that, both when it chooses
    the shape and in the interval of the time constant. docs/courses.md has the method.

    Parameters
    ----------
    values
        One value for each cycle, in order, and at least 20 of them. NaN marks a missing cycle, which keeps its place.
    alpha
        The significance level at which a shape is preferred to a simpler one. The interval has a confidence of
        1 - alpha.

    Returns
    -------
    TimeCourse
        It has ``shape``, ``start``, ``plateau``, ``tau_cycles`` with its interval ``tau_low`` to ``tau_high``, and
        ``fitted``. If ``levels_off`` is false, the series is too short to show its plateau.

    Raises
    ------
    ValueError
        If the values are too few, constant, infinite or not numbers.

    Examples
    --------
    Simulated stride times that start 0.2 s too short, and recover with a time constant of 30 strides:

    >>> import numpy as np, gaitdrift
    >>> strides_s = np.random.default_rng(0).normal(1.1, 0.02, 300) - 0.2 * np.exp(-np.arange(300) / 30)
    >>> course = gaitdrift.time_course(strides_s)
    >>> course.shape, round(course.plateau, 2), course.tau_low < 30 < course.tau_high
    ('exponential', 1.1, True)
    """
    if not 0 < alpha <= 0.5:
        raise InputError(f"alpha is {alpha!r}. Give a significance level above 0 and up to 0.5.")
    series = checked_series(values, "values", FEWEST_CYCLES, may_have_gaps=True)
    fit = fit_course(series, alpha)
    fitted, slope = (
        fit.curve.at(np.arange(series.size, dtype=float)),
        (fit.end.value - fit.start.value) / (fit.length - 1),
    )
    of_two = fit.fast_tau.value, fit.slow_tau.value
    return TimeCourse(
        fit.shape, fit.start.value, fit.plateau.value, slope, fit.p, *fit.tau, series, fitted, fit.levels_off, *of_two
    )
