"""The Giessen report's tests of one number for each subject and condition.

A test that is not possible is NaN, with a note."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from gaitdrift.arrays import Array
from gaitdrift.cohort import one_way
from gaitdrift.cohort.inference import Inference

NAN = float("nan")
_ROUNDING = 1e-11  # spread this small beside the values is no spread
_AS_PUBLISHED = Inference(fewest_subjects=2)


@dataclass(frozen=True)
class Anova:
    """`p` assumes sphericity; `p_gg` and `p_hf` have Greenhouse and Geisser's, and Huynh and Feldt's, correction."""

    F: float = NAN
    df_effect: float = NAN
    df_error: float = NAN
    p: float = NAN
    partial_eta_squared: float = NAN
    epsilon_gg: float = NAN
    p_gg: float = NAN
    epsilon_hf: float = NAN
    p_hf: float = NAN
    n_subjects: int = 0
    note: str = ""


@dataclass(frozen=True)
class TTest:
    """First minus second."""

    difference: float = NAN
    standard_error: float = NAN
    t: float = NAN
    df: float = NAN
    p: float = NAN
    cohens_d: float = NAN
    note: str = ""


def complete(values: Array) -> Array:
    """The subjects, along the first axis, who have no missing value."""
    return values[np.isfinite(values).all(axis=tuple(range(1, values.ndim)))]


def repeated_measures_anova(values: Array) -> Anova:
    """One-way ANOVA of (subject, condition). A subject with a NaN is left out, as MATLAB's `fitrm` does."""
    if values.shape[1] < 2:
        return Anova(n_subjects=len(complete(values)), note="not tested: fewer than two conditions")
    found = one_way.anova(values[..., None], _AS_PUBLISHED)
    subjects, df = int(found.entered.sum()), np.array([found.df_effect, found.df_error])
    if not found.statistic:
        return Anova(n_subjects=subjects, note=found.note)
    f, gg = float(found.curve[0]), found.sphericity
    room = subjects - 1 - df[0] * gg
    hf = min(1.0, (subjects * df[0] * gg - 2) / (df[0] * room)) if room > 1e-9 else 1.0
    p, p_gg, p_hf = (float(stats.f.sf(f, *(df * epsilon))) for epsilon in (1, gg, hf))
    note = f"{len(values) - subjects} of {len(values)} subjects lack a condition" if subjects < len(values) else ""
    return Anova(f, df[0], df[1], p, f * df[0] / (f * df[0] + df[1]), gg, p_gg, hf, p_hf, subjects, note)


def two_sample_t(first: Array, second: Array) -> TTest:
    """Student's test, and Cohen's d, with the pooled SD. NaNs are left out."""
    first, second = complete(first), complete(second)
    if min(first.size, second.size) < 2:
        return TTest(note="not tested: fewer than two values in a condition")
    df = first.size + second.size - 2
    sd = np.sqrt((first.size * first.var() + second.size * second.var()) / df)
    difference = first.mean() - second.mean()
    if sd <= _ROUNDING * np.abs(first).max():
        return TTest(difference, note="not tested: the values do not vary")
    test = stats.ttest_ind(first, second)
    return TTest(
        difference, sd * np.sqrt(1 / first.size + 1 / second.size), test.statistic, df, test.pvalue, difference / sd
    )


def paired_t(first: Array, second: Array) -> TTest:
    """The test of the subjects who have both values. Its d is over the SD of the differences (d_z)."""
    found, differences = one_way.paired(first[:, None], second[:, None], _AS_PUBLISHED), complete(first - second)
    if not found.statistic:
        return TTest(differences.mean() if differences.size > 1 else NAN, note=found.note)
    error = found.standard_error[0]
    return TTest(found.difference[0], error, found.curve[0], found.df_error, found.p, found.effect_size[0])


def bonferroni(
    difference: float, standard_error: float, df: float, comparisons: int, alpha: float = 0.05
) -> tuple[float, float, float]:
    """The adjusted p value, and the ends of an interval that holds for all `comparisons` at once."""
    reach = stats.t.isf(alpha / 2 / comparisons, df) * standard_error
    p = np.minimum(1, 2 * comparisons * stats.t.sf(abs(difference / standard_error), df))
    return float(p), float(difference - reach), float(difference + reach)
