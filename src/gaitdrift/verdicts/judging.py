"""Whether drift made an effect, hid it, or left it alone.

A variant's regions are no evidence by themselves, since fewer cycles alone move their edges. So the difference between
two variants is tested across subjects, as the effect itself is.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.cohort.inference import Inference, Result, infer
from gaitdrift.cohort.summaries import SubjectLevels

HOLDS, DEPENDS, NO_EFFECT, CANNOT_TELL = "holds", "depends on drift", "no effect found", "cannot tell"
_RIVALS = (("none", "adjusted"), ("none", "aerial"), ("early", "late"))
# With enough subjects any shift is significant. It counts if it is this much of the difference at its place...
_OF_ITS_PLACE = 0.5
_OF_THE_LARGEST = 0.2  # ...and of the effect's largest difference
_FROM_THE_START = 0.75  # of the difference, where its own test at the start lacks the power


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
    cause: str = ""  # of `cannot tell`: untested, untimed, start, or the variant that does not find the effect
    shift: Shift | None = None


def _significant(result: Result) -> Mask:
    return np.abs(result.curve) > result.threshold


class Effect:
    """One effect on one measure. `hypotheses` are its overall test, and then its post-hoc contrasts."""

    def __init__(self, design: Design, levels: SubjectLevels, hypotheses: list[Hypothesis], options: Inference) -> None:
        self._design, self._variants, self._options = design, levels.variants, replace(options, permutations=0)
        self.overall, self._results = hypotheses[0], dict[tuple[str, str], Result]()
        self.pairs = [each for each in hypotheses[1:] if not each.is_simple] or [self.overall]

    def _infer(self, hypothesis: Hypothesis, values: Array, alpha: float) -> Result:
        return infer(self._design, hypothesis, self._design.by_cell(values), replace(self._options, alpha=alpha))

    def result(self, variant: str, hypothesis: Hypothesis | None = None) -> Result:
        hypothesis = hypothesis or self.overall
        if (key := (variant, hypothesis.contrast)) not in self._results:
            self._results[key] = self._infer(hypothesis, self._variants[variant], self._options.alpha)
        return self._results[key]

    def is_tested(self, variant: str) -> bool:
        return variant in self._variants and bool(self.result(variant).statistic)

    @cached_property
    def largest(self) -> tuple[Result, int] | None:
        """The contrast and the node of the largest difference, within the significant regions if there are any."""
        results = [self.result("none", each) for each in self.pairs]
        sizes = np.nan_to_num(np.abs([each.difference for each in results]))
        if self.result("none").rejected:
            sizes *= _significant(self.result("none"))
        if (sure := sizes * [_significant(each) for each in results]).any():
            sizes = sure
        pair, node = np.unravel_index(sizes.argmax(), sizes.shape)
        return (results[int(pair)], int(node)) if sizes.any() else None

    def _shifts(self, variants: tuple[str, str], alpha: float) -> Iterator[Shift]:
        found = np.any([_significant(self.result(each)) for each in variants], axis=0)
        if not found.any():
            return
        differences = np.array([[self.result(each, pair).difference for each in variants] for pair in self.pairs])
        sizes = np.nan_to_num(np.abs(differences).max(axis=1)) * found
        moved = np.nan_to_num(np.abs(differences[:, 0] - differences[:, 1])) * found
        matters = (moved > _OF_ITS_PLACE * sizes) & (moved > _OF_THE_LARGEST * sizes.max())
        if self.result(variants[0]).rejected != self.result(variants[1]).rejected:
            matters = moved > _OF_THE_LARGEST * sizes.max()
        change = self._variants[variants[0]] - self._variants[variants[1]]
        for row in np.argsort(-moved.max(axis=1)):
            if not matters[row].any():
                continue
            if (sure := matters[row] & self._beyond_chance(self.pairs[row], change, alpha)).any():
                node = int(np.argmax(moved[row] * sure))
                yield Shift(variants, self.pairs[row], node, tuple(differences[row, :, node].tolist()))

    def _beyond_chance(self, pair: Hypothesis, change: Array, alpha: float) -> Mask:
        result = self._infer(pair, change, alpha)
        # A change that is the very same in every subject has no test, and needs none.
        return np.ones(change.shape[1], dtype=bool) if result.note.endswith("do not vary") else _significant(result)

    def _was_there_at_the_start(self) -> bool:
        """False for a difference that may only have built up, as when one condition drifts and the other does not."""
        if self.largest is None:
            return False
        (result, node), early, late = self.largest, self._variants["early"], self._variants["late"]
        start = self._infer(replace(result.hypothesis, as_f=False), (early - (late - early) / 4)[:, [node]], 0.05)
        share = start.difference[0] / result.difference[node]
        sure = abs(start.curve[0]) > -stdtrit(start.df_error, self._options.alpha / 4)
        return bool(share > _FROM_THE_START or (share > 0 and sure))

    def _confirms(self, variant: str) -> bool:
        ours, theirs = self.result("none"), self.result(variant)
        both = _significant(ours) & _significant(theirs)
        same_way = ~(ours.difference * theirs.difference < 0)  # an effect of three levels has no sign
        return bool(np.any(both & same_way))

    def judgement(self) -> Judgement:
        if not self.is_tested("none"):
            return Judgement(CANNOT_TELL, "untested")
        rivals = [pair for pair in _RIVALS if all(map(self.is_tested, pair))]
        for pair in rivals:
            for shift in self._shifts(pair, self._options.alpha / len(rivals)):
                return Judgement(DEPENDS, shift=shift)
        if not self.result("none").rejected:
            return Judgement(NO_EFFECT)
        if not self.is_tested("adjusted"):
            return Judgement(CANNOT_TELL, "untimed")
        for variant in ("adjusted", "aerial"):
            if self.is_tested(variant) and not self._confirms(variant):
                return Judgement(CANNOT_TELL, variant)
        return Judgement(HOLDS) if self._was_there_at_the_start() else Judgement(CANNOT_TELL, "start")
