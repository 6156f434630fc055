"""The permutation test of a linear model's largest statistic.

It rearranges the residuals of the model without the effect (Freedman and Lane). Mostly each subject's change sign
together, which needs neither sphericity nor equal variances. Relabelling does: with 8 subjects against 20 of half
the spread, it rejects 8 % of true hypotheses even with Welch's t. So subjects change places only where all share a
variance, or where every relabelling can be tried and the spreads allow it, which gives the classic exact test.

The weights are rearranged and not the data, so a batch of arrangements is one matrix product.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.linalg import helmert, null_space, orth

from gaitdrift.arrays import Array, Indices
from gaitdrift.stats.linear_models import Model, residuals_of

_BATCH_VALUES = 30_000  # so that a batch stays in the processor's cache
_TIED = 1e-9
# The ratios of SDs up to which relabelling curves holds its rate in simulation.
_ALIKE, _ALIKE_IF_FEWER = 1.5, 1.2


@dataclass(frozen=True)
class Permuted:
    p: float
    count: int
    exact: bool  # every arrangement was tried
    scheme: str = ""  # what was rearranged
    largest_f: Array = field(
        default_factory=lambda: np.empty(0), repr=False
    )  # in each arrangement; the data's is first

    @property
    def is_at_its_floor(self) -> bool:
        """Whether no arrangement gave more than the data did, so that `p` only shows how few there are."""
        return bool(self.largest_f[0] >= self.largest_f.max() * (1 - _TIED))

    def critical_f(self, alpha: float) -> float:
        """The F above which `p` is below `alpha`. Infinite if there are too few arrangements for that."""
        falling = np.sort(self.largest_f)[::-1]
        critical = falling[math.ceil(alpha * falling.size) - 1] * (1 + _TIED)
        return float(critical) if critical < falling[0] else np.inf


def _permuted(largest_f: Array, exact: bool, scheme: str) -> Permuted:
    return Permuted(float(np.mean(largest_f >= largest_f[0] * (1 - _TIED))), largest_f.size, exact, scheme, largest_f)


@lru_cache(maxsize=8)
def _signs(subjects: int, most: int, seed: int) -> tuple[Array, bool]:
    """(arrangement, subject), starting with the data's own.

    Flipping every sign gives the same statistic, so one subject's sign is fixed.
    """
    if exact := 2 ** (subjects - 1) <= most:
        turned = np.arange(2 ** (subjects - 1))[:, None] >> np.arange(subjects) & 1
    else:
        turned = np.random.default_rng(seed).integers(2, size=(most, subjects), dtype=np.int8)
        turned[0] = 0
    return 1.0 - 2 * turned, exact


def _deals(subjects: tuple[int, ...], sizes: list[int]) -> Iterator[tuple[int, ...]]:
    """Every way to deal subjects into groups of these sizes."""
    if len(sizes) == 1:
        yield subjects
        return
    for first in itertools.combinations(subjects, sizes[0]):
        for rest in _deals(tuple(each for each in subjects if each not in first), sizes[1:]):
            yield first + rest


def _relabellings(kinds: tuple[int, ...]) -> int:
    return math.factorial(len(kinds)) // math.prod(map(math.factorial, np.bincount(kinds).tolist()))


@lru_cache(maxsize=8)
def _places(kinds: tuple[int, ...], most: int, seed: int) -> tuple[Indices, bool]:
    """The row of the design that each subject takes, starting with its own. Rows of one kind are alike."""
    sizes, rows = np.bincount(kinds).tolist(), np.argsort(kinds, kind="stable")
    if _relabellings(kinds) <= most:
        return rows[np.argsort(list(_deals(tuple(rows.tolist()), sizes)), axis=1)], True
    places = np.tile(np.arange(len(kinds)), (most, 1))
    np.random.default_rng(seed).permuted(places[1:], axis=1, out=places[1:])
    return places, False


def _projections(model: Model) -> tuple[Array, Array]:
    """(projection, subject) weights, and how their squares add up to the effect's and to each group's fitted part."""
    rows, groups = model.tested.shape[1], len(model.members)
    parts = [(model.tested.T, 0, 1.0)]
    if groups == 1 and model.basis.shape[1] == rows:
        return model.tested.T, np.ones((2, rows))
    for group, member in enumerate(model.members, 1):
        own = orth(model.basis * member[:, None], rcond=1e-9).T
        # A covariate's slope is shared, so a group is fitted less well than it would be alone.
        unfitted = own - own @ model.basis @ model.basis.T
        parts.append((own, group, 1.0))
        if np.abs(unfitted).max() > 1e-9:
            parts.append((unfitted, group, -1.0))
    sums = [np.outer(np.eye(groups + 1)[target] * sign, np.ones(len(weights))) for weights, target, sign in parts]
    return np.vstack([weights for weights, _, _ in parts]), np.hstack(sums)


def _variances(model: Model, scores: Array) -> Array:
    """Of each group, in proportion to the others', averaged over the nodes."""
    squares = model.members @ np.sum(residuals_of(model, scores) ** 2, axis=1)
    return np.mean(squares / squares.sum(axis=0), axis=1) / model.dfs


def _can_relabel(model: Model, scores: Array, most: int) -> bool:
    """For a number, Welch's t allows the groups' variances to differ.

    The largest t of a curve does not: relabelling 4 subjects against 10 of half the SD rejects in 18 %.
    """
    if len(model.members) == 1:
        return True
    if _relabellings(model.kinds) > most:
        return False
    variances, sizes = _variances(model, scores), model.members.sum(axis=1)
    ratio = _ALIKE_IF_FEWER if sizes[variances.argmax()] < sizes.max() else _ALIKE
    return scores.shape[-1] == 1 or bool(variances.max() <= ratio**2 * variances.min())


def _without_effect(model: Model, scores: Array, *, weighted: bool) -> Array:
    """The residuals if the hypothesis holds, a row a subject. Weighted, a noisy group passes less of its noise on."""
    flat, others = scores.reshape(len(scores), -1), model.basis @ null_space(model.tested.T @ model.basis)
    weights = np.ones(len(scores))
    if weighted and len(model.members) > 1:
        variances = _variances(model, scores)
        weights = 1 / np.maximum(variances, 1e-6 * variances.max())[model.groups]
    return flat - others @ np.linalg.solve(others.T * weights @ others, others.T * weights @ flat)


def permutation_test(model: Model, scores: Array, *, flip: bool, most: int = 10_000, seed: int = 0) -> Permuted:
    """The share of arrangements of (subject, score, node) whose largest statistic is at least the data's.

    `flip` is for a hypothesis about each subject's own contrasts.
    """
    subjects, count, nodes = scores.shape
    flip = flip or not _can_relabel(model, scores, most)
    left = _without_effect(model, scores, weighted=flip)
    own_squares = np.sum(left.reshape(scores.shape) ** 2, axis=1)
    weights, sums = _projections(model)
    arrangements, exact = _signs(subjects, most, seed) if flip else _places(model.kinds, most, seed)
    # The first row is the effect's sum of squares, and the second what the fit takes from the error variance.
    sums, error_weights = np.vstack([sums[0], model.weights @ sums[1:]]), model.weights[model.groups]
    largest, floor = np.empty(len(arrangements)), 1e-14 * (error_weights @ own_squares)
    size = max(_BATCH_VALUES // (len(weights) * max(count * nodes, subjects)), 16)
    for start in range(0, largest.size, size):
        batch: np.ndarray = arrangements[start : start + size]  # of signs or of places
        arranged = weights[:, None] * batch if flip else weights.take(batch, axis=1)
        projected = arranged.reshape(-1, subjects) @ left
        projected *= projected
        if count > 1:
            projected = np.einsum("pmq->pq", projected.reshape(-1, count, nodes))
        effect, fitted = np.dot(sums, projected.reshape(len(weights), -1)).reshape(2, -1, nodes)
        error = (error_weights if flip else error_weights[batch]) @ own_squares - fitted
        largest[start : start + size] = (effect / np.maximum(error, floor, out=error)).max(axis=1)
    return _permuted(largest / model.tested.shape[1], exact, "signs" if flip else "groups")


def relabelling_test(model: Model, scores: Array, *, most: int = 10_000, seed: int = 0) -> Permuted:
    """The same for a factor of three levels or more, by putting each subject's conditions in other orders.

    `scores` are the Helmert contrasts of the levels. This has far more arrangements than changing signs, but it
    assumes that the conditions are exchangeable. So it is only for cohorts too small for signs to reach significance.
    """
    subjects, count, _ = scores.shape
    contrasts, rng = helmert(count + 1), np.random.default_rng(seed)
    # Giving all subjects the same order changes nothing, so the first subject's is fixed.
    if exact := math.factorial(count + 1) ** (subjects - 1) <= most:
        each = list(itertools.permutations(range(count + 1)))
        orders = np.array([(each[0], *others) for others in itertools.product(each, repeat=subjects - 1)])
    else:
        orders = np.tile(np.arange(count + 1), (most, subjects, 1))
        rng.permuted(orders[1:], axis=2, out=orders[1:])
    levels = contrasts.T @ _without_effect(model, scores, weighted=False).reshape(scores.shape)
    largest, weights = [], model.weights[model.groups]
    for batch in np.array_split(orders, len(orders) * levels.size // (10 * _BATCH_VALUES) + 1):
        arranged = levels[np.arange(subjects)[:, None], batch]
        effect = np.sum(np.einsum("sr,bscq->brcq", model.tested, arranged) ** 2, axis=(1, 2))
        error = np.einsum("s,bscq->bq", weights, residuals_of(model, arranged) ** 2)
        largest.append((effect / np.maximum(error, 1e-14 * effect + 1e-300)).max(axis=1, initial=0))
    return _permuted(np.concatenate(largest) / model.tested.shape[1], exact, "conditions")
