"""The tests of Kozłowska et al.: parametric if Shapiro and Wilk's test finds the samples normal, else by ranks."""

import math
import warnings
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from gaitdrift.arrays import Array

FEWEST = 5  # values in a sample that is tested
_MOST_FOR_SHAPIRO = 5000


class Outcome(NamedTuple):
    test: str
    n: int
    p: float


def finite(values: ArrayLike) -> Array:
    values = np.asarray(values, dtype=float)
    return values[np.isfinite(values)]


def _untested(n: int) -> Outcome:
    return Outcome("not tested: too few values, or all equal", n, math.nan)


def _testable(values: Array) -> bool:
    return values.size >= FEWEST and bool(np.ptp(values) > 1e-12 * np.abs(values).max())


def _normal(values: Array, alpha: float) -> bool:
    return values.size <= _MOST_FOR_SHAPIRO and stats.shapiro(values).pvalue >= alpha


def against_zero(differences: ArrayLike, alpha: float, alternative: str = "two-sided") -> Outcome:
    """The one-sample (or paired) t test, or Wilcoxon's signed-rank test."""
    values = finite(differences)
    if not _testable(values):
        return _untested(values.size)
    if _normal(values, alpha):
        return Outcome("t", values.size, stats.ttest_1samp(values, 0, alternative=alternative).pvalue)
    return Outcome("Wilcoxon", values.size, stats.wilcoxon(values, alternative=alternative).pvalue)


def _tukey(samples: Mapping[str, Array], ranked: bool) -> dict[str, Outcome]:
    """Tukey and Kramer's comparison of each pair's means, or of their mean ranks."""
    sizes = [sample.size for sample in samples.values()]
    pooled = np.concatenate(list(samples.values()))
    groups = np.split(stats.rankdata(pooled) if ranked else pooled, np.cumsum(sizes)[:-1])
    freedom = math.inf if ranked else pooled.size - len(groups)
    variance = np.concatenate(groups).var(ddof=1) if ranked else sum(g.var() * g.size for g in groups) / freedom
    outcomes = {}
    for (name_a, a), (name_b, b) in combinations(zip(samples, groups, strict=True), 2):
        q = abs(a.mean() - b.mean()) / math.sqrt(variance / 2 * (1 / a.size + 1 / b.size))
        p = float(stats.studentized_range.sf(q, len(groups), freedom))
        outcomes[f"{name_a} vs {name_b}"] = Outcome("Tukey on ranks" if ranked else "Tukey", a.size + b.size, p)
    return outcomes


def among(
    groups: Mapping[str, ArrayLike], alpha: float, *, ranks: bool = False, post_hoc: bool = True
) -> tuple[Outcome, dict[str, Outcome]]:
    """One-way ANOVA or Kruskal and Wallis's test; and, if that is significant, Tukey's test of each pair."""
    samples = {name: sample for name, values in groups.items() if _testable(sample := finite(values))}
    n = sum(sample.size for sample in samples.values())
    if len(samples) < 2:
        return _untested(n), {}
    ranks = ranks or not all(_normal(sample, alpha) for sample in samples.values())
    p = (stats.kruskal if ranks else stats.f_oneway)(*samples.values()).pvalue
    pairs = _tukey(samples, ranks) if post_hoc and p < alpha else {}
    return Outcome("Kruskal-Wallis" if ranks else "ANOVA", n, p), pairs


def kolmogorov_smirnov(a: ArrayLike, b: ArrayLike) -> Outcome:
    a, b = finite(a), finite(b)
    if not (_testable(a) and _testable(b)):
        return _untested(a.size + b.size)
    return Outcome("Kolmogorov-Smirnov", a.size + b.size, stats.ks_2samp(a, b, method="asymp").pvalue)


def anderson_darling(a: ArrayLike, b: ArrayLike) -> Outcome:
    """SciPy's p is confined to between 0.001 and 0.25."""
    a, b = finite(a), finite(b)
    if not (_testable(a) and _testable(b)):
        return _untested(a.size + b.size)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it says so each time
        return Outcome("Anderson-Darling", a.size + b.size, stats.anderson_ksamp([a, b]).pvalue)


def cauchy_fit(values: ArrayLike) -> tuple[float, float]:
    """The location and scale of greatest likelihood."""
    values = finite(values)
    if not _testable(values) or not (unit := stats.iqr(values)):
        return math.nan, math.nan
    location, scale = stats.cauchy.fit(values / unit)  # the optimiser's tolerances are absolute
    return location * unit, scale * unit


def against_cauchy(values: ArrayLike, rng: np.random.Generator) -> list[Outcome]:
    """Both tests of fit. As in the paper they take the fitted parameters as known, which makes them lenient."""
    values = finite(values)
    location, scale = cauchy_fit(values)
    if math.isnan(scale):
        return [_untested(values.size)]
    known = {"loc": location, "scale": scale}
    runs = min(1999, max(4_000_000 // values.size, 199))
    anderson = stats.goodness_of_fit(stats.cauchy, values, known_params=known, n_mc_samples=runs, rng=rng)
    return [
        Outcome("Kolmogorov-Smirnov", values.size, stats.kstest(values, stats.cauchy(**known).cdf).pvalue),
        Outcome("Anderson-Darling", values.size, anderson.pvalue),
    ]
