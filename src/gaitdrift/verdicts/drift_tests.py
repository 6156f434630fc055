"""Every test of whether a measure drifts, corrected for their number: the table drift_tests.csv."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from gaitdrift.arrays import Array
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.order import PERIOD
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.multiplicity import holm, simes
from gaitdrift.stats.wandering import FEWEST_FOR_A_TREND, trend_p

ONE_WAY, OWN_WAY, BETWEEN = "common direction", "each recording", "between recordings"
_COLUMNS = ["measure", "test", "p", "p_adjusted", "significant", "recordings", "with_a_trend"]
_BINS = 8  # parts of a curve, which are tested in place of its nodes
_NO_VARIATION = 1e-6  # of the measure's size


def _in_bins(departures: Array) -> Array:
    starts = np.unique(np.arange(_BINS) * departures.shape[1] // _BINS)
    return np.add.reduceat(departures, starts, axis=1)


def trend_of_each(levels: SubjectLevels) -> Array:
    """For each unit that is long enough, the p value of a trend beyond what gait's own wandering gives."""
    by_length, least = defaultdict(list), _NO_VARIATION * np.nanmax(np.abs(levels.variants["none"]))
    for course in levels.courses().values():
        if course.times.size >= FEWEST_FOR_A_TREND and np.ptp(course.departures, axis=0).max() > least:
            by_length[course.times.size].append(_in_bins(course.departures))
    found = [
        simes(trend_p(np.arange(length, dtype=float), np.hstack(several)).reshape(len(several), -1))
        for length, several in by_length.items()
    ]
    return np.hstack([[], *found])


def _of_recordings(each: Array, alpha: float) -> dict[str, Any]:
    """The count of significant recordings decides, unless a few very clear trends say more (Simes)."""
    count = int(np.sum(each < alpha))
    by_count = bdtrc(count - 1, each.size, alpha) if count else 1.0
    p = each[0] if each.size == 1 else min(2 * min(by_count, float(simes(each))), 1)
    return {"test": OWN_WAY, "p": p, "recordings": each.size, "with_a_trend": count}


def _rows(measure: str, levels: SubjectLevels, results: Mapping[Key, Result], alpha: float) -> Iterator[dict[str, Any]]:
    if (each := trend_of_each(levels)).size:
        yield _of_recordings(each, alpha)
    if (common := results.get(Key(measure, MEAN, "", "slope"))) and common.statistic:
        yield {"test": ONE_WAY, "p": common.p}
    period = results.get(Key(measure, PERIOD, "", "none"))
    if period and period.statistic and period.hypothesis.of_periods is not None:  # and not a factor of that name
        yield {"test": BETWEEN, "p": period.p}


def drift_tests(measures: Mapping[str, SubjectLevels], results: Mapping[Key, Result], alpha: float) -> pd.DataFrame:
    """All measures and all three kinds of test are one family, since any of them makes the answer yes."""
    rows = [{"measure": name} | row for name, levels in measures.items() for row in _rows(name, levels, results, alpha)]
    for row, p in zip(rows, holm(np.array([row["p"] for row in rows])), strict=True):
        row |= {"p_adjusted": p, "significant": p < alpha}
    return pd.DataFrame(rows, columns=_COLUMNS).astype(
        {"significant": bool, "recordings": "Int64", "with_a_trend": "Int64"}
    )
