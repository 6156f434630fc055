"""Whether each long recording settles, and the cohort as a whole."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.cohort.courses import Course, mean_course
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.stats.series import is_constant
from gaitdrift.stats.settling import FEWEST_VALUES, fit_settling
from gaitdrift.stats.wandering import trend_p

SETTLES, UNSETTLED, STEADY, TOO_SHORT = "settles", "has not settled", "steady", "too short"
SHORTEST_S = 120.0
_COLUMNS = ["subject", "condition", "state", "length_s", "measure", "settled_s", "ci_low", "ci_high", "p", "trend_p"]


def _one_number(course: Course) -> Array:
    """A curve's first principal component, which is where a change in time would show."""
    departures = course.departures - course.departures.mean(axis=0)
    return departures @ np.linalg.svd(departures, full_matrices=False)[2][0]


def _row(courses: Mapping[str, Course], alpha: float, start_s: float, all_trends: bool) -> dict[str, Any]:
    """From each measure's course. The clearest of them speaks for all, at the price of Bonferroni's correction."""
    length_s = max(each.times[-1] for each in courses.values())
    row = {"state": TOO_SHORT, "length_s": length_s}
    if length_s < SHORTEST_S and not all_trends:
        return row
    numbers = {name: _one_number(each) for name, each in courses.items() if each.times.size >= FEWEST_VALUES}
    numbers = {name: each for name, each in numbers.items() if not is_constant(each.min(), each.max())}
    if not numbers:
        return row
    trends = {name: float(trend_p(courses[name].times, each[:, None])[0]) for name, each in numbers.items()}
    trending = min(trends, key=trends.__getitem__)
    row["trend_p"] = min(trends[trending] * len(trends), 1)
    if length_s < SHORTEST_S:
        return row
    fits = {name: fit_settling(courses[name].times, each) for name, each in numbers.items()}
    name = min(fits, key=lambda name: fits[name].p)
    fit, p = fits[name], min(fits[name].p * len(fits), 1)
    row |= {"state": STEADY, "p": p}
    if p < alpha and fit.time < length_s / 2:
        times_s = {"settled_s": fit.time, "ci_low": fit.low, "ci_high": min(fit.high, length_s)}
        return row | {"state": SETTLES, "measure": name} | {key: start_s + each for key, each in times_s.items()}
    if min(p, row["trend_p"]) < alpha / 2:
        return row | {"state": UNSETTLED, "measure": name if p < row["trend_p"] else trending}
    return row


def settling_table(cohort: Cohort, alpha: float, start_s: float = 0) -> pd.DataFrame:
    """A row for each subject in each condition, and a last one for all. `start_s` is where `window_s` starts."""
    # Cycles have trend tests of their own; strides have only this one, so they get it at any length.
    all_trends = all(each.nodes == 1 for each in cohort.measures.values())
    by_unit: dict[int, dict[str, Course]] = {}
    for name, levels in cohort.measures.items():
        for unit, course in levels.courses().items() if levels.time_units == "s" else ():
            by_unit.setdefault(unit, {})[name] = replace(course, times=course.times - levels.start[unit])
    rows, long = [], []
    for unit, courses in by_unit.items():
        labels = {"subject": cohort.units["subject"][unit], "condition": cohort.conditions[unit]}
        rows.append(labels | _row(courses, alpha, start_s, all_trends))
        if rows[-1]["state"] != TOO_SHORT:
            long.append(courses)
    if long:
        shared = [name for name in long[0] if all(name in each for each in long)]
        together = {name: mean_course([each[name] for each in long]) for name in shared}
        rows.append({"subject": "", "condition": ""} | _row(together or long[0], alpha, start_s, all_trends))
    return pd.DataFrame(rows, columns=_COLUMNS)
