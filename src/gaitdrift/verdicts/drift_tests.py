"""Every test of whether a measure drifts, corrected for their number: the table drift_tests.csv."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtrc, stdtr

from gaitdrift.arrays import Array, Indices
from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.order import PERIOD
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.multiplicity import holm, simes
from gaitdrift.stats.wandering import FEWEST_FOR_A_TREND, trend_p

ONE_WAY, OWN_WAY, BETWEEN = "common direction", "each recording", "between recordings"
OF_SCATTER = "variability"
_COLUMNS = ["measure", "test", "p", "p_adjusted", "significant", "recordings", "with_a_trend", "ratio", "condition"]
_BINS = 8  # parts of a curve, which are tested in place of its nodes
_NO_VARIATION = 1e-6  # of the measure's size
_DF_OF_AN_ERROR = 20  # about, for a short recording

Trends = Mapping[str, Mapping[int, float]]  # `trend_of_each`, by measure


def _in_bins(departures: Array) -> Array:
    starts = np.unique(np.arange(_BINS) * departures.shape[1] // _BINS)
    return np.add.reduceat(departures, starts, axis=1)


def trend_of_each(levels: SubjectLevels) -> dict[int, float]:
    """For each unit that is long enough, the p value of a trend beyond what gait's own wandering gives."""
    by_length: dict[int, dict[int, Array]] = defaultdict(dict)
    found: dict[int, float] = {}
    least = _NO_VARIATION * np.nanmax(np.abs(levels.variants["none"]))
    for unit, course in levels.courses().items():
        if course.times.size >= FEWEST_FOR_A_TREND and np.ptp(course.departures, axis=0).max() > least:
            by_length[course.times.size][unit] = _in_bins(course.departures)
    for length, several in by_length.items():
        each_p = trend_p(np.arange(length, dtype=float), np.hstack(list(several.values())))
        found |= dict(zip(several, simes(each_p.reshape(len(several), -1)).tolist(), strict=True))
    return found


def _scatter_p(changes: Array, errors: Array, subjects: Indices) -> float:
    """A t test of the subjects' changes. With too few of them, each recording's own error serves."""
    means = np.bincount(subjects, changes)[np.unique(subjects)] / np.unique(subjects, return_counts=True)[1]
    if means.size < FEWEST_SUBJECTS or not means.std():
        return float(simes(2 * stdtr(_DF_OF_AN_ERROR, -np.abs(changes) / np.maximum(errors, 1e-3))))
    return float(2 * stdtr(means.size - 1, -abs(means.mean()) / means.std(ddof=1) * np.sqrt(means.size)))


def _of_scatter(levels: SubjectLevels, cohort: Cohort) -> Iterator[dict[str, Any]]:
    """Whether the scatter changes one way: in all conditions together, or in one of them."""
    if not (known := np.isfinite(levels.scatter_change)).any():
        return
    subjects, conditions = pd.factorize(cohort.units["subject"])[0], np.array(cohort.conditions)
    parts = {name: known & (conditions == name) for name in dict.fromkeys(conditions[known].tolist())}
    parts = {"": known} | (parts if len(parts) > 1 else {})
    each_p = {
        name: _scatter_p(levels.scatter_change[own], levels.scatter_error[own], subjects[own])
        for name, own in parts.items()
    }
    clearest = min(each_p, key=each_p.__getitem__)
    ratio = np.exp(levels.scatter_change[parts[clearest]].mean())
    yield {"test": OF_SCATTER, "p": simes(np.array([*each_p.values()])), "ratio": ratio, "condition": clearest}


def _of_recordings(each: Array, alpha: float) -> dict[str, Any]:
    """The count of significant recordings decides, unless a few very clear trends say more (Simes)."""
    count = int(np.sum(each < alpha))
    by_count = bdtrc(count - 1, each.size, alpha) if count else 1.0
    p = each[0] if each.size == 1 else min(2 * min(by_count, float(simes(each))), 1)
    return {"test": OWN_WAY, "p": p, "recordings": each.size, "with_a_trend": count}


def _of_level(measure: str, trends: Trends, results: Mapping[Key, Result], alpha: float) -> Iterator[dict[str, Any]]:
    if trends[measure]:
        yield _of_recordings(np.array([*trends[measure].values()]), alpha)
    if (common := results.get(Key(measure, MEAN, "", "slope"))) and common.statistic:
        yield {"test": ONE_WAY, "p": common.p}
    period = results.get(Key(measure, PERIOD, "", "none"))
    if period and period.statistic and period.hypothesis.of_periods is not None:  # and not a factor of that name
        yield {"test": BETWEEN, "p": period.p}


def drift_tests(cohort: Cohort, trends: Trends, results: Mapping[Key, Result], alpha: float) -> pd.DataFrame:
    """All measures and all kinds of test are one family, since any of them makes the answer yes."""
    rows = [
        {"measure": name} | row
        for name in trends
        for row in (*_of_level(name, trends, results, alpha), *_of_scatter(cohort.measures[name], cohort))
    ]
    for row, p in zip(rows, holm(np.array([row["p"] for row in rows])), strict=True):
        row |= {"p_adjusted": p, "significant": p < alpha}
    return pd.DataFrame(rows, columns=_COLUMNS).astype(
        {"significant": bool, "recordings": "Int64", "with_a_trend": "Int64"}
    )
