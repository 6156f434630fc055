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

SETTLES, UNSETTLED, STEADY, TOO_SHORT = "settles", "has not settled", "steady", "too short"
SHORTEST_S = 120.0
_COLUMNS = ["subject", "condition", "state", "length_s", "measure", "settled_s", "ci_low", "ci_high", "p", "trend_p"]


def _one_number(course: Course) -> Array:
    """A curve's first principal component, which is where a change in time would show."""
    departures = course.departures - course.departures.mean(axis=0)
    return departures @ np.linalg.svd(departures, full_matrices=False)[2][0]


def _row(courses: Mapping[str, Course], alpha: float, start_s: float) -> dict[str, Any]:
    """From each measure's course. The clearest of them speaks for all, at the price of Bonferroni's correction."""
    length_s = max(each.times[-1] for each in courses.values())
    numbers = {name: _one_number(each) for name, each in courses.items() if each.times.size >= FEWEST_VALUES}
    varying = [name for name, each in numbers.items() if not is_constant(each.min(), each.max())]
    if length_s < SHORTEST_S or not varying:
        return {"state": TOO_SHORT, "length_s": length_s}
    fits = {name: fit_settling(courses[name].times, numbers[name]) for name in varying}
    name, trending = min(fits, key=lambda name: fits[name].p), min(fits, key=lambda name: fits[name].trend_p)
    fit = fits[name]
    p, trend_p = min(fit.p * len(fits), 1), min(fits[trending].trend_p * len(fits), 1)
    row = {"state": STEADY, "length_s": length_s, "p": p, "trend_p": trend_p}
    if p < alpha and fit.time < length_s / 2:
        times_s = {"settled_s": fit.time, "ci_low": fit.low, "ci_high": min(fit.high, length_s)}
        return row | {"state": SETTLES, "measure": name} | {key: start_s + each for key, each in times_s.items()}
    if min(p, trend_p) < alpha / 2:
        return row | {"state": UNSETTLED, "measure": name if p < trend_p else trending}
    return row


def settling_table(cohort: Cohort, alpha: float, start_s: float = 0) -> pd.DataFrame:
    """A row for each subject in each condition, and a last one for all. `start_s` is where `window_s` starts."""
    by_unit: dict[int, dict[str, Course]] = {}
    for name, levels in cohort.measures.items():
        for unit, course in levels.courses().items() if levels.time_units == "s" else ():
            by_unit.setdefault(unit, {})[name] = replace(course, times=course.times - levels.start[unit])
    rows, long = [], []
    for unit, courses in by_unit.items():
        labels = {"subject": cohort.units["subject"][unit], "condition": cohort.conditions[unit]}
        rows.append(labels | _row(courses, alpha, start_s))
        if rows[-1]["state"] != TOO_SHORT:
            long.append(courses)
    if long:
        shared = [name for name in long[0] if all(name in each for each in long)]
        together = {name: mean_course([each[name] for each in long]) for name in shared}
        rows.append({"subject": "", "condition": ""} | _row(together or long[0], alpha, start_s))
    return pd.DataFrame(rows, columns=_COLUMNS)
