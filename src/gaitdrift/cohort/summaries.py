"""The first level: from each subject's cycles to a level under each variant, and a slope in time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, stacked
from gaitdrift.cohort.courses import Course, course_of, merged
from gaitdrift.stats.scatter import scatter_change
from gaitdrift.stats.trends import fit_line

VARIANTS = ("none", "early", "late", "adjusted", "aerial", "slope", "aerial_slope")
NAN = float("nan")
_FEWEST_BLOCKS = 5


@dataclass(frozen=True)
class SeriesSummary:
    """All that is kept of one series of cycles, such as one foot's in one trial. Arrays have a value a node."""

    count: int
    mean: Array
    sd: Array
    early: Array
    late: Array
    slope: Array
    start: float = NAN
    centre: float = NAN
    end: float = NAN
    course: Course | None = None
    serial: float = NAN  # the correlation of one cycle with the next, about the line
    scatter_change: float = NAN  # as `scatter_change` gives them
    scatter_error: float = NAN

    @property
    def span(self) -> float:
        return self.end - self.start

    def amid(self, start: float, end: float) -> Array:
        """The level in the middle of a span, by a line through that span alone: drift need not be straight."""
        time, course = (start + end) / 2, self.course
        if course is None or (inside := (course.times >= start) & (course.times <= end)).sum() < _FEWEST_BLOCKS:
            return self.mean + self.slope * (time - self.centre)
        line = fit_line(course.times[inside, None], course.departures[inside], course.counts[inside])
        return self.mean + line.at(time)

    def untimed(self) -> "SeriesSummary":
        unknown = self.mean * NAN
        return SeriesSummary(self.count, self.mean, self.sd, unknown, unknown, unknown)


def summarise(times: Array | None, values: Array, fewest: int = 5) -> SeriesSummary:
    """From (cycle, node) values in order of time. With no times, or too few cycles, nothing is known of time."""
    count, mean, unknown = len(values), values.mean(axis=0), np.full(values.shape[1], np.nan)
    sd = np.sqrt(np.sum((values - mean) ** 2, axis=0) / (count - 1)) if count > 1 else unknown
    if times is None or count < fewest or times[0] == times[-1]:
        return SeriesSummary(count, mean, sd, unknown, unknown, unknown)
    third, line = max(round(count / 3), 1), fit_line(times[:, None], values)
    early, late = values[:third].mean(axis=0), values[-third:].mean(axis=0)
    slope, centre, left = line.slope, float(line.mean_time[0]), line.residuals
    serial = float(np.vdot(left[1:], left[:-1]) / (np.vdot(left, left) or np.inf))
    course = course_of(times, values - mean)
    in_time = float(times[0]), centre, float(times[-1]), course, serial, *scatter_change(values)
    return SeriesSummary(count, mean, sd, early, late, slope, *in_time)


def shared_span(lines: Sequence[SeriesSummary]) -> tuple[float, float]:
    """The time that all series cover. If they share none, the mean of their centres."""
    timed = [line for line in lines if np.isfinite(line.centre)]
    if not timed:
        return NAN, NAN
    start, end = max(line.start for line in timed), min(line.end for line in timed)
    centre = float(np.mean([line.centre for line in timed]))
    return (start, end) if start <= end else (centre, centre)


@dataclass(frozen=True)
class SubjectLevels:
    """One measure of every unit, which is a subject in a condition. What a unit lacks is NaN."""

    variants: dict[str, Array]  # (unit, node); a variant that no unit has is left out
    sd: Array  # (unit, node), between the cycles of one series
    cycles: Array  # (unit,), of all its series
    start: Array  # (unit,), the time of the first cycle
    end: Array
    series: Array  # (unit,), the number of its feet and trials
    serial: Array  # (unit,), as in `SeriesSummary`
    scatter_change: Array
    scatter_error: Array
    course_times: Array  # (unit, block), padded with NaN
    course: Array  # (unit, block, node), as in `Course`
    shared_time: float  # at which `adjusted` is taken
    units: str = "1"
    time_units: str = "s"
    label: str = ""  # what the report calls the measure

    @property
    def nodes(self) -> int:
        return self.sd.shape[1]

    def courses(self) -> dict[int, Course]:
        """Of the units whose cycles have an order in time."""
        known = {unit: own for unit, own in enumerate(np.isfinite(self.course_times)) if own.any()}
        return {
            unit: Course(self.course_times[unit, own], self.course[unit, own], np.ones(own.sum()))
            for unit, own in known.items()
        }


def _averaged(units: Sequence[Sequence[SeriesSummary]], part: Callable[[SeriesSummary], Array], nodes: int) -> Array:
    """Each foot and each trial counts the same, however many cycles it has."""
    result = np.full((len(units), nodes), np.nan)
    for row, lines in zip(result, units, strict=True):
        if known := [values for values in map(part, lines) if np.isfinite(values[0])]:
            row[:] = sum(known) / len(known)
    return result


def levels_of(
    units: Sequence[Sequence[SeriesSummary]], aerial: Sequence[Sequence[SeriesSummary]] = ()
) -> SubjectLevels:
    """From each unit's series as recorded and, for force, after drift removal."""
    every = [line for lines in units for line in lines]
    nodes, span = every[0].mean.size, shared_span(every)
    variants = {
        "none": _averaged(units, lambda line: line.mean, nodes),
        "early": _averaged(units, lambda line: line.early, nodes),
        "late": _averaged(units, lambda line: line.late, nodes),
        "adjusted": _averaged(units, lambda line: line.amid(*span), nodes),
        "aerial": _averaged(aerial, lambda line: line.mean, nodes),
        "slope": _averaged(units, lambda line: line.slope, nodes),
        "aerial_slope": _averaged(aerial, lambda line: line.slope, nodes),
    }
    start, end, serial = _averaged(units, lambda line: np.array([line.start, line.end, line.serial]), 3).T
    of_scatter = _averaged(units, lambda line: np.array([line.scatter_change, line.scatter_error]), 2)
    untimed = Course(np.empty(0), np.empty((0, nodes)), np.empty(0))
    courses = [merged([line.course for line in lines if line.course] or [untimed]) for lines in units]
    return SubjectLevels(
        {name: values for name, values in variants.items() if np.isfinite(values).any()},
        np.sqrt(_averaged(units, lambda line: line.sd**2, nodes)),
        np.array([sum(line.count for line in lines) for lines in units], dtype=float),
        start,
        end,
        np.array([len(lines) for lines in units], dtype=float),
        serial,
        of_scatter[:, 0],
        of_scatter[:, 1],
        stacked([each.times for each in courses]),
        stacked([each.departures for each in courses]),
        sum(span) / 2,
    )
