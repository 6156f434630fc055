"""Whether drift made an effect, hid it, or left it alone.

A variant's regions are no evidence by themselves, since fewer cycles alone move their edges. So the difference between
two variants is tested across subjects, as the effect itself is.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import Hypothesis, follows_order, mean_of
from gaitdrift.cohort.inference import BY_FIELDS, DO_NOT_VARY, FEWEST_DF_FOR_FIELDS, Result
from gaitdrift.cohort.order import PERIOD
from gaitdrift.verdicts.effect import Effect
from gaitdrift.verdicts.parts import built_up, carried_on, has_session_clock
from gaitdrift.verdicts.sizes import size_of

HOLDS, DEPENDS, NO_EFFECT, CANNOT_TELL = "holds", "depends on drift", "no effect found", "cannot tell"
# Beside the variants, two ways to allow for the order of the recordings, and the way not to.
WITH_PERIOD, WITHOUT_PERIOD, CARRIED = "with period", "without period", "carried"
AT_THE_START = "at the start"  # of the effect's own time course
_RIVALS = (("none", "adjusted"), ("none", "aerial"), ("early", "late"))
# With enough subjects any shift is significant. It counts if it is this much of the difference at its place...
_OF_ITS_PLACE = 0.5
_OF_THE_LARGEST = 0.2  # ...and of the effect's largest difference
# Where the test of what is left lacks the power, an effect still holds if drift gives less than these shares of it.
_MOST_BUILT_UP, _MOST_CARRIED = 0.5, 0.25
_MOST_CARRIED_UNTIMED = 0.1  # with pauses of unknown length, drift may give any multiple of what it is seen to


@dataclass(frozen=True)
class Shift:
    """Where two variants disagree most, and the difference under each."""

    variants: tuple[str, str]
    hypothesis: Hypothesis
    node: int
    differences: tuple[float, float]


@dataclass(frozen=True)
class Judgement:
    verdict: str
    cause: str = ""  # of `cannot tell`, as reasons.py words it
    shift: Shift | None = None


def is_recorded_in_turn(design: Design, effect: str) -> bool:
    """Whether an effect compares recordings of one subject that were made one after another."""
    return any(each.within and each.name != "side" and each.name in effect.split(":") for each in design.factors)


def _found(result: Result) -> Mask:
    return result.beyond_threshold & result.significant


def _beyond_chance(effect: Effect, pair: Hypothesis, change: Array, alpha: float) -> Mask:
    result = effect.test(pair, change, alpha)
    # A change that is the very same in every subject has no test, and needs none.
    return np.ones(change.shape[1], dtype=bool) if result.note == DO_NOT_VARY else result.beyond_threshold


def _shifts(effect: Effect, variants: tuple[str, str], alpha: float) -> Iterator[Shift]:
    first, second = map(effect.result, variants)
    if not (found := _found(first) | _found(second)).any():
        return
    differences = np.array([[effect.result(each, pair).difference for each in variants] for pair in effect.pairs])
    sizes = np.nan_to_num(np.abs(differences).max(axis=1)) * found
    moved = np.nan_to_num(np.abs(differences[:, 0] - differences[:, 1])) * found
    matters = moved > _OF_THE_LARGEST * sizes.max()
    if first.significant == second.significant:
        matters &= moved > _OF_ITS_PLACE * sizes
    change = effect.levels.variants[variants[0]] - effect.levels.variants[variants[1]]
    for row in np.argsort(-moved.max(axis=1)):
        if not matters[row].any():
            continue
        if (sure := matters[row] & _beyond_chance(effect, effect.pairs[row], change, alpha)).any():
            node = int(np.argmax(moved[row] * sure))
            yield Shift(variants, effect.pairs[row], node, tuple(differences[row, :, node].tolist()))


def _made_by_period(effect: Effect) -> Shift | None:
    """For an effect that is not significant: whether it would have been, had a real period effect been overlooked."""
    period = effect.find(PERIOD, "none")
    if period is None or not period.rejected or not (plain := effect.without_periods(effect.overall)).rejected:
        return None
    differences = np.array(
        [[effect.without_periods(pair).difference, effect.result("none", pair).difference] for pair in effect.pairs]
    )
    sizes = np.nan_to_num(np.abs(differences)) * plain.beyond_threshold
    lost = sizes[:, 0] - sizes[:, 1]
    if lost.max() <= _OF_THE_LARGEST * sizes.max():
        return None
    row, node = np.unravel_index(lost.argmax(), lost.shape)
    return Shift((WITHOUT_PERIOD, WITH_PERIOD), effect.pairs[row], int(node), tuple(differences[row, :, node].tolist()))


@dataclass(frozen=True)
class _Share:
    """How much of an effect's largest difference one part of the levels accounts for."""

    share: float
    p: float  # that the part's own difference is zero
    leaves_an_effect: bool


def _share_of(effect: Effect, part: Array) -> _Share:
    assert effect.largest is not None
    result, node = effect.largest
    own, left = effect.at_largest(part), effect.at_largest(effect.levels.variants["none"] - part)
    share = float(1 - left.difference[0] / result.difference[node])
    p = 0.0 if own.note == DO_NOT_VARY else own.p
    return _Share(share, p, bool(share < 1 and left.p < effect.options.alpha / 2))


def _in_one_order(effect: Effect, largest: tuple[Result, int]) -> Judgement | None:
    """Whether the drift within the recordings, carried on across them, would give the effect."""
    (result, node), order, alpha = largest, effect.design.order, effect.options.alpha
    if order is None or not follows_order(effect.design, result.hypothesis):
        return None
    carried = _share_of(effect, carried_on(effect.design, order, effect.levels))
    if carried.share > _OF_ITS_PLACE and carried.p < alpha:
        differences = float(result.difference[node]), float(result.difference[node] * (1 - carried.share))
        return Judgement(DEPENDS, shift=Shift(("none", CARRIED), result.hypothesis, node, differences))
    if not (carried.leaves_an_effect or carried.share < _MOST_CARRIED):
        return Judgement(CANNOT_TELL, CARRIED)
    if not has_session_clock(order, effect.levels) and carried.share > _MOST_CARRIED_UNTIMED and carried.p < 4 * alpha:
        return Judgement(CANNOT_TELL, "pauses")
    return None


def _drifts_one_way(effect: Effect, largest: tuple[Result, int]) -> bool:
    """Whether the subjects' common drift over one recording is a notable share of the effect, in either direction."""
    common = effect.at_largest(2 * built_up(effect.levels), mean_of(effect.design))
    is_notable = abs(common.difference[0]) > _MOST_CARRIED_UNTIMED * abs(largest[0].difference[largest[1]])
    return bool(is_notable and common.p < 2 * effect.options.alpha)


def _confirms(effect: Effect, variant: str) -> bool:
    ours, theirs = effect.result("none"), effect.result(variant)
    same_way = ~(ours.difference * theirs.difference < 0)  # an effect of three levels has no sign
    return bool(np.any(ours.beyond_threshold & theirs.beyond_threshold & same_way))


def _could_find_nothing(effect: Effect) -> bool:
    """Whether so few subjects were tested that a difference as large as the curve itself would have been missed."""
    overall = effect.result("none")
    if overall.decided_by != BY_FIELDS or overall.entered.sum() > FEWEST_DF_FOR_FIELDS or effect.overall.covariate:
        return False
    margins = np.hstack([effect.result("none", pair).margin for pair in effect.pairs])
    return bool(np.fmax.reduce(margins) > size_of(effect.levels))


def _from_the_start(effect: Effect, largest: tuple[Result, int]) -> Judgement:
    """Whether an effect is there when the recordings start, or builds up during them."""
    (result, node), (part, straight_p), alpha = largest, effect.building, effect.options.alpha
    grown = _share_of(effect, part)
    # What is left of an exponential's start depends on its time constant, so only a line's is trusted to a test.
    if grown.share < _MOST_BUILT_UP or (grown.leaves_an_effect and straight_p >= alpha):
        return Judgement(HOLDS)
    if max(straight_p, grown.p) < alpha / 2 / effect.family:
        differences = float(result.difference[node]), float(result.difference[node] * (1 - grown.share))
        return Judgement(DEPENDS, shift=Shift(("none", AT_THE_START), result.hypothesis, node, differences))
    return Judgement(CANNOT_TELL, "start")


def _of_significant(effect: Effect, condition_order: str) -> Judgement:
    if not effect.is_tested("adjusted") or effect.largest is None:
        return Judgement(CANNOT_TELL, "untimed")
    if of_order := _in_one_order(effect, effect.largest):
        return of_order
    is_same = condition_order == "same" and effect.design.order is None
    if (
        is_same
        and is_recorded_in_turn(effect.design, effect.overall.effect)
        and _drifts_one_way(effect, effect.largest)
    ):
        return Judgement(CANNOT_TELL, "same order")
    for variant in ("adjusted", "aerial"):
        if effect.is_tested(variant) and not _confirms(effect, variant):
            return Judgement(CANNOT_TELL, variant)
    return _from_the_start(effect, effect.largest)


def judge(effect: Effect, condition_order: str = "unknown") -> Judgement:
    """docs/verdicts.md states this rule in words."""
    if not effect.is_tested("none"):
        return Judgement(CANNOT_TELL, "untested")
    rivals = [pair for pair in _RIVALS if all(map(effect.is_tested, pair))]
    for pair in rivals:
        for shift in _shifts(effect, pair, effect.options.alpha / len(rivals) / effect.family):
            return Judgement(DEPENDS, shift=shift)
    if effect.result("none").significant:
        return _of_significant(effect, condition_order)
    if of_period := _made_by_period(effect):
        return Judgement(DEPENDS, shift=of_period)
    return Judgement(CANNOT_TELL, "too few") if _could_find_nothing(effect) else Judgement(NO_EFFECT)


def is_drift_within(effect: Effect, margin: float) -> bool | None:
    """Whether each part of the effect that drift could account for is within the margin. None if that is not known."""
    if not effect.is_tested("slope"):
        return None
    levels, design = effect.levels, effect.design
    parts = [effect.building[0]]
    if effect.is_tested("aerial"):
        parts.append(levels.variants["none"] - levels.variants["aerial"])
    if design.order is not None and follows_order(design, effect.overall):
        parts.append(carried_on(design, design.order, levels))
    return all(effect.stays_within(margin, part) for part in parts)
