"""Tests on one number for each subject and condition. A test that is not possible is NaN, with a note."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, stats

from gaitdrift.arrays import Array

NAN = float("nan")
_ROUNDING = 1e-11  # spread this small beside the values is no spread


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
    """The subjects (first axis) who lack nothing."""
    return values[np.isfinite(values).all(axis=tuple(range(1, values.ndim)))]


def interaction(values: Array) -> Array:
    """What is left of (subject, condition, ...) without the effects of subject and of condition."""
    within = values - values.mean(axis=1, keepdims=True)
    return within - within.mean(axis=0)


def greenhouse_geisser(residuals: Array) -> float:
    """Epsilon, from (subject, condition) residuals: 1 under sphericity, and at least 1 / (conditions - 1)."""
    variances = linalg.svdvals(residuals) ** 2
    return min(1.0, float(variances.sum() ** 2 / np.sum(variances**2) / (residuals.shape[1] - 1)))


def why_no_anova(subjects: int, conditions: int, fewest: int = 2) -> str:
    if conditions < 2:
        return "fewer than two conditions"
    return f"fewer than {fewest} subjects have every condition" if subjects < fewest else ""


def repeated_measures_anova(values: Array) -> Anova:
    """One-way ANOVA of (subject, condition). A subject with a NaN is left out, as MATLAB's `fitrm` does."""
    kept = complete(values)
    subjects, conditions = kept.shape
    if reason := why_no_anova(subjects, conditions):
        return Anova(n_subjects=subjects, note=f"not tested: {reason}")
    residuals = interaction(kept)
    if np.abs(residuals).max() <= _ROUNDING * np.abs(kept).max():
        return Anova(n_subjects=subjects, note="not tested: the differences between conditions do not vary")
    effect, error = subjects * np.sum((kept.mean(axis=0) - kept.mean()) ** 2), np.sum(residuals**2)
    df = np.array([1, subjects - 1]) * (conditions - 1)
    f = float(effect / df[0] / (error / df[1]))
    gg = greenhouse_geisser(residuals)
    room = subjects - 1 - df[0] * gg
    hf = min(1.0, (subjects * df[0] * gg - 2) / (df[0] * room)) if room > 1e-9 else 1.0
    p, p_gg, p_hf = (float(stats.f.sf(f, *(df * epsilon))) for epsilon in (1, gg, hf))
    note = f"{len(values) - subjects} of {len(values)} subjects lack a condition" if subjects < len(values) else ""
    return Anova(f, df[0], df[1], p, effect / (effect + error), gg, p_gg, hf, p_hf, subjects, note)


def _t_test(difference: float, sd: float, effective_n: float, df: int, magnitude: float) -> TTest:
    if sd <= _ROUNDING * magnitude:
        return TTest(difference, note="not tested: the values do not vary")
    error = sd / np.sqrt(effective_n)
    t = difference / error
    return TTest(difference, error, t, df, float(2 * stats.t.sf(abs(t), df)), difference / sd)


def two_sample_t(first: Array, second: Array) -> TTest:
    """Student's test, and Cohen's d, with the pooled SD. NaNs are left out."""
    first, second = complete(first), complete(second)
    if min(first.size, second.size) < 2:
        return TTest(note="not tested: fewer than two values in a condition")
    df = first.size + second.size - 2
    sd = np.sqrt((first.size * first.var() + second.size * second.var()) / df)
    return _t_test(first.mean() - second.mean(), sd, 1 / (1 / first.size + 1 / second.size), df, np.abs(first).max())


def paired_t(first: Array, second: Array) -> TTest:
    """The test of the subjects who have both values. Its d is over the SD of the differences (d_z)."""
    differences = complete(first - second)
    if (count := differences.size) < 2:
        return TTest(note="not tested: fewer than two subjects have both conditions")
    return _t_test(differences.mean(), differences.std(ddof=1), count, count - 1, np.nanmax(np.abs(first)))


def bonferroni(
    difference: float, standard_error: float, df: float, comparisons: int, alpha: float = 0.05
) -> tuple[float, float, float]:
    """The adjusted p value, and the ends of an interval that holds for all `comparisons` at once."""
    reach = stats.t.isf(alpha / 2 / comparisons, df) * standard_error
    p = np.minimum(1, 2 * comparisons * stats.t.sf(abs(difference / standard_error), df))
    return float(p), float(difference - reach), float(difference + reach)
