"""All that a design asks: each main effect, interaction and covariate, and their post-hoc contrasts."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import helmert

from gaitdrift.arrays import Array
from gaitdrift.cohort.design import Design, Factor
from gaitdrift.cohort.order import PERIOD

MEAN = "mean"  # the effect that asks whether the subjects' mean is zero


@dataclass(frozen=True)
class Hypothesis:
    """Weights on the cells. A contrast "b - a" is positive where b is greater."""

    effect: str
    contrast: str  # empty for the effect's overall test
    compared: str  # what a difference is of, if the hypothesis is one number
    within: Array  # (score, cell)
    between: Array  # (row, cell)
    covariate: str = ""
    flip: bool = False  # it is about each subject's own contrasts alone
    as_f: bool = False  # one number, but a row of an analysis of variance
    is_simple: bool = False  # a pair of levels at one level of another factor
    family: int = 1  # how many tests share alpha
    of_periods: Array | None = None  # (row, term): for the effect of period, weights on `Order.terms`

    @property
    def of_cells(self) -> Array:
        """Its rows of weights on every combination of group and cell."""
        return np.kron(self.between, self.within).astype(float)


def _hypothesis(design: Design, effect: str, compared: str, weights: Mapping[str, Array], covariate: str) -> Hypothesis:
    """A factor without weights is averaged over."""

    def crossed(within: bool) -> Array:
        factors = [each for each in design.factors if each.within == within]
        product: Array = np.ones((1, 1))
        for each in factors:
            average = np.full(len(each.levels), 1 / len(each.levels))
            product = np.kron(product, weights.get(each.name, average)).astype(float)
        return product

    between = crossed(within=False)
    flip = not covariate and bool(np.all(between >= 0))
    return Hypothesis(effect, compared, compared, crossed(within=True), between, covariate, flip)


def _pairs(factor: Factor) -> list[tuple[str, Array]]:
    one = np.eye(len(factor.levels))
    pairs = itertools.combinations(range(len(one)), 2)
    return [(f"{factor.levels[b]} - {factor.levels[a]}", one[b] - one[a]) for a, b in pairs]


def _differences(design: Design, effect: str, factors: Sequence[Factor], covariate: str) -> Iterator[Hypothesis]:
    """Each pair of levels; for an interaction, each difference of such differences."""
    for pairs in itertools.product(*map(_pairs, factors)):
        words = pairs[0][0] if len(pairs) == 1 else " by ".join(f"({words})" for words, _ in pairs)
        weights = {each.name: pair for each, (_, pair) in zip(factors, pairs, strict=True)}
        yield _hypothesis(design, effect, words, weights, covariate)


def _simple_effects(design: Design, effect: str, factors: Sequence[Factor]) -> Iterator[Hypothesis]:
    """Each pair of one factor's levels, at each level of the other."""
    for one, other in itertools.permutations(factors):
        for (words, pair), (index, level) in itertools.product(_pairs(one), enumerate(other.levels)):
            weights = {one.name: pair, other.name: np.eye(len(other.levels))[index]}
            yield replace(_hypothesis(design, effect, f"{words} at {level}", weights, ""), is_simple=True)


def _of_effect(design: Design, factors: Sequence[Factor], covariate: str, post_hoc: bool) -> list[Hypothesis]:
    effect = ":".join(filter(None, [*(each.name for each in factors), covariate]))
    differences, families = list(_differences(design, effect, factors, covariate)), []
    if len(differences) == 1:
        overall = replace(differences[0], contrast="", as_f=len(design.factors) > 1 and not covariate)
    else:
        overall = _hypothesis(design, effect, "", {each.name: helmert(len(each.levels)) for each in factors}, covariate)
        families.append(differences)
    if len(factors) == 2 and not covariate:
        families.append(list(_simple_effects(design, effect, factors)))
    return [overall, *(replace(each, family=len(family)) for family in families if post_hoc for each in family)]


def hypotheses_of(design: Design, *, post_hoc: bool = True) -> list[Hypothesis]:
    """Main effects, interactions, then each covariate alone and with the effects within subjects."""
    sizes = range(1, len(design.factors) + 1)
    effects = [factors for size in sizes for factors in itertools.combinations(design.factors, size)]
    within = [factors for factors in effects if all(each.within for each in factors)]
    terms = [(factors, "") for factors in effects]
    terms += [(factors, covariate) for covariate in design.covariates for factors in [(), *within]]
    return [each for factors, covariate in terms for each in _of_effect(design, factors, covariate, post_hoc)]


def mean_of(design: Design) -> Hypothesis:
    """That the mean over all cells is zero. For slopes: that subjects do not drift one way."""
    return _hypothesis(design, MEAN, "", {}, "")


def period_hypotheses(design: Design) -> list[Hypothesis]:
    """That the period makes no difference; and among several, that the last does not differ from the first."""
    if design.order is None or not design.has_periods:
        return []
    terms, (first, *_, last) = design.order.terms, design.order.periods
    average, weights = _hypothesis(design, PERIOD, "", {}, ""), np.eye(len(terms))[-1] - np.eye(len(terms))[0]
    overall = replace(average, of_periods=np.eye(terms.shape[1]))
    if not np.allclose(terms @ (weights @ terms), weights):  # one condition always came first or last
        return [overall]
    words = f"period {last:g} - period {first:g}"
    ends = replace(average, contrast=words, compared=words, of_periods=(weights @ terms)[None])
    return [replace(ends, contrast="")] if terms.shape[1] == 1 else [overall, ends]


def follows_order(design: Design, hypothesis: Hypothesis) -> bool:
    """Whether a change from one period to the next would pass for this effect, as when all subjects had one order."""
    if design.order is None or hypothesis.covariate or hypothesis.effect in (MEAN, PERIOD):
        return False
    return bool(np.abs(hypothesis.of_cells @ design.order.confounded).max(initial=0) > 1e-8)
