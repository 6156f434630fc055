"""How many cycles and subjects a study needs."""

from bisect import bisect_left

import numpy as np
from scipy.special import nctdtr, ndtri, stdtrit

from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.random_fields import TField
from gaitdrift.stats.wandering import FEWEST_FOR_A_TREND, length_for_precision
from gaitdrift.verdicts.findings import Finding
from gaitdrift.verdicts.sizes import size_of

STABLE_SHARE = 0.02  # of a measure's size: half the width of a stable mean's 95 % interval
POWER = 0.8
MOST_SUBJECTS = 1000
MOST_CYCLES = 2000


def cycles_needed(levels: SubjectLevels) -> float:
    """For a mean within `STABLE_SHARE` of its size at the noisiest node. Infinite if `MOST_CYCLES` are not enough."""
    known = np.isfinite(levels.sd[:, 0])
    if not known.any() or not size_of(levels):
        return np.nan
    node, standard_error = int(levels.sd[known].mean(axis=0).argmax()), STABLE_SHARE * size_of(levels) / ndtri(0.975)
    courses = {unit: each.departures[:, node] for unit, each in levels.courses().items()}
    courses = {unit: each for unit, each in courses.items() if each.size >= FEWEST_FOR_A_TREND and np.ptp(each) > 0}
    if not courses:  # nothing is known of how one cycle follows another
        needed = np.mean(levels.sd[known, node] ** 2) / standard_error**2
        return max(float(np.ceil(needed)), 2) if needed <= MOST_CYCLES else np.inf
    blocks = int(np.percentile([each.size for each in courses.values()], 25, method="lower"))
    units = [unit for unit, each in courses.items() if each.size >= blocks]
    in_a_block = float(np.median([levels.cycles[unit] / levels.series[unit] / courses[unit].size for unit in units]))
    series = np.column_stack([courses[unit][:blocks] for unit in units])
    # A course is the mean of a unit's feet and trials, and one of those alone scatters more.
    series *= max(np.sqrt(np.mean(levels.sd[units, node] ** 2) / in_a_block) / (series.std() or np.inf), 1)
    needed = in_a_block * length_for_precision(series, standard_error, int(MOST_CYCLES / in_a_block) + 1)
    return max(float(np.ceil(needed)), 2)


def subjects_needed(result: Result, node: int, alpha: float) -> tuple[float, float]:
    """For `POWER` to find a difference again: if it is as large as it seems, and if it is at its interval's low end.

    A difference that was picked for being significant is larger than the true one, so the first is too hopeful.
    Either is infinite if it is over `MOST_SUBJECTS`.
    """
    found, t = int(result.entered.sum()), abs(result.difference[node]) / result.standard_error[node]
    subjects = np.arange(3, MOST_SUBJECTS + 1)
    df = (result.df_error + 1) * subjects / found - 1
    subjects, df, nodes = subjects[df >= 2], df[df >= 2], result.curve.size
    roughness = np.full(df.size, np.nan_to_num(1 / result.fwhm))
    field = TField(np.zeros((df.size, nodes)), df, roughness, np.ones(nodes, dtype=bool))
    threshold = field.threshold(alpha / result.hypothesis.family)

    def enough_for(true_t: float) -> float:
        def misses(index: int) -> bool:
            return bool(nctdtr(df[index], true_t * np.sqrt(subjects[index] / found), threshold[index]) > 1 - POWER)

        first = bisect_left(range(subjects.size), True, key=lambda index: not misses(index))
        return float(subjects[first]) if first < subjects.size else np.inf

    return enough_for(t), enough_for(max(t + stdtrit(result.df_error, alpha / 2), 0))


def subjects_to_repeat(finding: Finding) -> tuple[float, float] | None:
    """None unless there is an effect to find again. It is taken to be the one primary measure of the repeat."""
    effect = finding.effect
    if not finding.is_significant or finding.judgement.shift or effect.largest is None:
        return None
    return subjects_needed(*effect.largest, effect.options.alpha)
