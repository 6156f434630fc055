"""Whether each long recording settles, and when most of the cohort has."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from gaitdrift.arrays import Array
from gaitdrift.cohort.courses import Course, mean_course
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.stats.settling import Evidence, settling_evidence, settling_time, unsettled_start_p
from gaitdrift.stats.time_courses import Estimate, can_be_fitted
from gaitdrift.stats.wandering import trend_p
from gaitdrift.verdicts.drift_tests import Trends

SETTLES, UNSETTLED, STEADY, TOO_SHORT = "settles", "has not settled", "steady", "too short"
SHORTEST_S = 120.0
_IN_TIME = 2 / 3  # of the recording, by when it must have settled for the rest to show that
_MANY = 0.25  # of the recordings
_MOST_TIMED = 4  # measures of a cohort
_COLUMNS = ["subject", "condition", "state", "length_s", "measure", "settled_s", "ci_low", "ci_high", "p", "trend_p"]


@dataclass(frozen=True)
class _Series:
    """One measure of one recording, or of their mean. Its times count from its start."""

    course: Course

    @cached_property
    def values(self) -> Array:
        """For a curve, its first principal component, which is where a change in time would show."""
        departures = self.course.departures - self.course.departures.mean(axis=0)
        return departures @ np.linalg.svd(departures, full_matrices=False)[2][0]

    @cached_property
    def p(self) -> float:
        """Of an unsettled start."""
        return unsettled_start_p(self.values) if can_be_fitted(self.values) else 1.0

    @cached_property
    def evidence(self) -> Evidence:
        return settling_evidence(self.course.times, self.values)


def _least(each_p: Mapping[str, float]) -> tuple[str, float]:
    """The clearest measure speaks for all, at the price of Bonferroni's correction."""
    name = min(each_p, key=each_p.__getitem__, default="")
    return name, min(each_p[name] * len(each_p), 1) if each_p else np.nan


def _row(
    starts: Mapping[str, float],
    trends: Mapping[str, float],
    times: Mapping[str, Estimate],
    length_s: float,
    alpha: float,
) -> dict[str, Any]:
    """From each measure's p values, and the settling times of those with an unsettled start. The latest decides."""
    (unsettled, p), (trending, of_trend) = _least(starts), _least(trends)
    row = {"state": STEADY, "length_s": length_s, "p": p, "trend_p": of_trend}
    if times:
        name = max(times, key=lambda name: times[name].value)
        row |= dict(zip(("settled_s", "ci_low", "ci_high"), np.minimum(times[name], length_s), strict=True))
        return row | {"state": SETTLES if times[name].value < _IN_TIME * length_s else UNSETTLED, "measure": name}
    if np.fmin(p, of_trend) < alpha / 2:
        return row | {"state": UNSETTLED, "measure": unsettled if p < of_trend else trending}
    return row


def _of_recording(series: Mapping[str, _Series], trends: Mapping[str, float], alpha: float) -> dict[str, Any]:
    if (length_s := max(each.course.times[-1] for each in series.values())) < SHORTEST_S:
        return {"state": TOO_SHORT, "length_s": length_s, "trend_p": _least(trends)[1]}
    name, p = _least(starts := {name: each.p for name, each in series.items()})
    return _row(starts, trends, {name: settling_time([[series[name].evidence]])} if p < alpha else {}, length_s, alpha)


def _shared_start_p(mean: _Series, each: list[_Series], alpha: float) -> float:
    """The mean shows a faint start that all share. A count shows clear ones that cancel in the mean."""
    count = sum(own.p < alpha for own in each)
    if not each[1:]:
        return mean.p
    return min(2 * min(mean.p, float(bdtrc(count - 1, len(each), alpha)) if count >= _MANY * len(each) else 1.0), 1)


def _of_cohort(recordings: list[tuple[str, dict[str, _Series]]], alpha: float) -> dict[str, Any]:
    """From each long recording's subject and series."""
    by_measure: dict[str, dict[str, list[_Series]]] = defaultdict(lambda: defaultdict(list))
    for subject, series in recordings:
        for name, each in series.items():
            if can_be_fitted(each.values) and each.course.times[-1] >= SHORTEST_S / 2:
                by_measure[name][subject].append(each)
    starts, trends, lengths_s = {}, {}, [max(each.course.times[-1] for each in own.values()) for _, own in recordings]
    for name, subjects in by_measure.items():
        every = [each for own in subjects.values() for each in own]
        mean = _Series(mean_course([each.course for each in every]))
        starts[name] = _shared_start_p(mean, every, alpha)
        if can_be_fitted(mean.values):
            trends[name] = float(trend_p(mean.course.times, mean.values[:, None])[0])
    unsettled = sorted((name for name in starts if starts[name] * len(starts) < alpha), key=starts.__getitem__)
    times = {
        name: settling_time([[each.evidence for each in own] for own in by_measure[name].values()])
        for name in unsettled[:_MOST_TIMED]
    }
    return _row(starts, trends, times, float(np.median(lengths_s)), alpha)


def settling_table(cohort: Cohort, trends: Trends, alpha: float, start_s: float = 0) -> pd.DataFrame:
    """A row for each subject in each condition, and a last one for all. `start_s` is where `window_s` starts."""
    by_unit: dict[int, dict[str, _Series]] = defaultdict(dict)
    for name, levels in cohort.measures.items():
        for unit, course in levels.courses().items() if levels.time_units == "s" else ():
            by_unit[unit][name] = _Series(replace(course, times=course.times - levels.start[unit]))
    rows, long = [], []
    for unit, series in by_unit.items():
        subject, own_trends = (
            cohort.units["subject"][unit],
            {name: of[unit] for name, of in trends.items() if unit in of},
        )
        rows.append(
            {"subject": subject, "condition": cohort.conditions[unit]} | _of_recording(series, own_trends, alpha)
        )
        if rows[-1]["state"] != TOO_SHORT:
            long.append((subject, series))
    if long:
        rows.append({"subject": "", "condition": ""} | _of_cohort(long, alpha))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table[["settled_s", "ci_low", "ci_high"]] += start_s
    return table
