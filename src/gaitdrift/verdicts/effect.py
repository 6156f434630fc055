"""One effect on one measure: its tests under each variant, where it is largest, and whether it is negligible."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from gaitdrift.arrays import Array
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.cohort.inference import DO_NOT_VARY, Inference, Result, Tester, infer
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.verdicts.parts import Exponentials, built_up

_FEWEST_FOR_A_CURVE = 10  # cycles


@dataclass(frozen=True)
class Effect:
    measure: str
    levels: SubjectLevels
    design: Design
    hypotheses: list[Hypothesis]  # the overall test, and then its post-hoc contrasts
    results: Mapping[Key, Result]  # of the whole cohort, as in cohort_tests.csv
    options: Inference
    family: int = 1  # how many measures its p values are corrected for

    @property
    def overall(self) -> Hypothesis:
        return self.hypotheses[0]

    @property
    def pairs(self) -> list[Hypothesis]:
        """The hypotheses that are one difference each."""
        return [each for each in self.hypotheses[1:] if not each.is_simple] or [self.overall]

    def find(self, effect: str, variant: str) -> Result | None:
        """The overall test of any effect on this measure, if it could be made."""
        result = self.results.get(Key(self.measure, effect, "", variant))
        return result if result and result.statistic else None

    def is_tested(self, variant: str) -> bool:
        return self.find(self.overall.effect, variant) is not None

    def result(self, variant: str, hypothesis: Hypothesis | None = None) -> Result:
        hypothesis = hypothesis or self.overall
        found = self.results.get(Key(self.measure, hypothesis.effect, hypothesis.contrast, variant))
        return found or self.test(hypothesis, self.levels.variants[variant])

    def test(self, hypothesis: Hypothesis, values: Array, alpha: float | None = None) -> Result:
        """Test other (unit, node) values, such as the difference between two variants."""
        return Tester(self.design, self.design.by_cell(values), self.options).test(hypothesis, alpha)

    def without_periods(self, hypothesis: Hypothesis) -> Result:
        """The test that someone would make who took no account of order, by Bonferroni's limit over the family."""
        design, options = replace(self.design, order=None), self.options
        levels = design.by_cell(self.levels.variants["none"])
        return infer(design, hypothesis, levels, replace(options, alpha=options.alpha / self.family))

    @cached_property
    def largest(self) -> tuple[Result, int] | None:
        """The contrast and the node of the largest difference, within the significant regions if there are any."""
        results = [self.result("none", each) for each in self.pairs]
        sizes = np.nan_to_num(np.abs([each.difference for each in results]))
        if self.result("none").rejected:
            sizes *= self.result("none").beyond_threshold
        pair, node = np.unravel_index(sizes.argmax(), sizes.shape)
        return (results[int(pair)], int(node)) if sizes.any() else None

    def at_largest(self, values: Array, hypothesis: Hypothesis | None = None) -> Result:
        """The plain t test of (unit, node) values, for the contrast and at the node of the largest difference."""
        assert self.largest is not None
        result, node = self.largest
        return self.test(replace(hypothesis or result.hypothesis, as_f=False, family=1), values[:, [node]])

    @cached_property
    def building(self) -> tuple[Array, float]:
        """What built up in each recording, as (unit, node), and the p value of the effect's course being straight.

        It is taken along an exponential where the course is not straight, since a line would miss most of a quick rise.
        """
        if self.largest is None or np.isfinite(self.levels.course_times).sum(axis=1).max() < _FEWEST_FOR_A_CURVE:
            return built_up(self.levels), 1.0
        (result, node), exponentials = self.largest, Exponentials(self.levels)
        pair = replace(result.hypothesis, as_f=False, family=1)
        curved = self.test(pair, exponentials.beyond_a_line(node))
        if not curved.rejected:
            return built_up(self.levels), 1.0
        best = np.nan_to_num(np.abs(self.test(pair, exponentials.explained(node)).difference)).argmax()
        return exponentials.built_up(int(best)), curved.p

    @cached_property
    def spread(self) -> float:
        """The SD of single cycles about their condition's mean, over all subjects, as RMS over the nodes."""
        means = self.design.by_cell(self.levels.variants["none"])
        known = np.isfinite(means)
        centres = np.nansum(means, axis=0) / known.sum(axis=0).clip(1)
        within = self.levels.sd[np.isfinite(self.levels.sd)] ** 2
        return float(np.sqrt(np.mean((means - centres)[known] ** 2) + (within.mean() if within.size else 0)))

    @cached_property
    def size(self) -> float:
        """The largest difference in units of `spread`, by which measures of any kind can be compared."""
        if self.largest is None or not self.spread:
            return 0.0
        (result, node), covariate = self.largest, self.overall.covariate
        step = 2 * np.nanstd(self.design.covariates[covariate]) if covariate else 1
        return float(abs(result.difference[node]) * step / self.spread)

    def stays_within(self, margin: float, values: Array | None = None) -> bool:
        """Whether two one-sided tests put every difference within the margin, at every node.

        All of them must pass, so their number needs no correction.
        """
        for pair in self.pairs:
            result = self.result("none", pair) if values is None else self.test(pair, values)
            if result.note == DO_NOT_VARY and values is not None:
                reach = np.abs(pair.within @ self.design.by_cell(values))
            else:
                reach = np.abs(result.difference) - stdtrit(result.df_error, self.options.alpha) * result.standard_error
            if not np.fmax.reduce(reach, axis=None) < margin:
                return False
        return True
