"""Compare the time constants of two blocks, as for savings, or of two groups."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import pandas as pd

from gaitdrift.cohort.families import with_holm
from gaitdrift.courses.fitting import GroupCourse
from gaitdrift.options.settings import Settings
from gaitdrift.stats.mean_courses import tau_ratio

BETWEEN_BLOCKS, BETWEEN_GROUPS = "between blocks", "between groups"
_COLUMNS = [
    "measure",
    "kind",
    "group",
    "condition",
    "against_group",
    "against_condition",
    "ratio",
    "ci_low",
    "ci_high",
    "p",
]


def _rows(courses: list[GroupCourse], alpha: float, *, groups_are_conditions: bool) -> Iterator[dict[str, Any]]:
    for against, own in combinations(courses, 2):
        differing = [name for name in ("group", "condition") if own.labels[name] != against.labels[name]]
        if (len(differing) == 1 or groups_are_conditions) and own.found and against.found:
            (ratio, low, high), p = tau_ratio(own.found, against.found, alpha)
            row = {f"against_{name}": against.labels[name] for name in ("group", "condition")}
            row["kind"] = BETWEEN_GROUPS if "group" in differing else BETWEEN_BLOCKS
            yield own.labels | row | {"ratio": ratio, "ci_low": low, "ci_high": high, "p": p}


def time_constant_tests(groups: list[GroupCourse], settings: Settings) -> pd.DataFrame:
    """A row for each pair of a measure's cohort fits that both have a time constant.

    One of a single cycle is left out, since that is the least that is tried, and the true one may be far less.
    """
    by_measure = defaultdict(list)
    for each in (each for each in groups if each.found and each.found.fit.tau.value > 1):
        by_measure[each.labels["measure"]].append(each)
    cells = {(each.labels["group"], each.labels["condition"]) for each in groups}
    has_one_each = len(cells) == len({group for group, _ in cells})
    rows = [
        row for own in by_measure.values() for row in _rows(own, settings.alpha, groups_are_conditions=has_one_each)
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return with_holm(table, [table.kind], settings.design.primary, settings.alpha)
