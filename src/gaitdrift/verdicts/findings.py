"""All that is concluded about a dataset."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

import pandas as pd

from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.families import Key, family_of
from gaitdrift.cohort.hypotheses import hypotheses_of
from gaitdrift.cohort.inference import Inference, Result
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.testing import Tested
from gaitdrift.courses.changes import Changes
from gaitdrift.options.settings import Settings
from gaitdrift.verdicts.drift_tests import drift_tests, trend_of_each
from gaitdrift.verdicts.effect import Effect
from gaitdrift.verdicts.judging import Judgement, is_drift_within, judge
from gaitdrift.verdicts.settling import settling_table
from gaitdrift.verdicts.sizes import Drift, drift_of
from gaitdrift.verdicts.words import Vocabulary, leading

_SLIGHT = 0.1  # as `Effect.size`
_ALMOST_AS_LARGE = 0.5  # a familiar measure leads if its effect is this much of the largest


@dataclass(frozen=True)
class Finding:
    """One effect on one measure."""

    effect: Effect
    judgement: Judgement
    is_primary: bool
    margin: float | None = None
    equivalent: bool | None = None  # whether it is shown to be within the margin
    drift_equivalent: bool | None = None  # the same of drift's share of it

    @property
    def measure(self) -> str:
        return self.effect.measure

    @property
    def name(self) -> str:
        return self.effect.overall.effect

    @property
    def is_significant(self) -> bool:
        """After the correction across measures."""
        return self.effect.result("none").significant

    @property
    def is_slight(self) -> bool:
        """Too small to lead an answer: by the user's margin if there is one, and else beside the measure's spread."""
        return self.effect.size < _SLIGHT if self.equivalent is None else self.equivalent


@dataclass(frozen=True)
class Findings:
    """Within each effect, and among the drifts, what leads comes first."""

    cohort: Cohort
    design: Design
    settings: Settings
    words: Vocabulary
    results: Mapping[Key, Result]
    effects: list[Finding]
    drifts: dict[str, Drift]
    drift_tests: pd.DataFrame
    settling: pd.DataFrame
    changes: Changes | None  # within the blocks of a whole session

    @property
    def across_subjects(self) -> bool:
        return any(each.effect.is_tested("none") for each in self.effects)

    def units(self, measure: str) -> str:
        return self.cohort.measures[measure].units


def _finding(effect: Effect, settings: Settings) -> Finding:
    finding = Finding(effect, judge(effect, settings.condition_order), effect.measure in settings.design.primary)
    margin = settings.design.margins.get(effect.measure)
    if margin is None or effect.overall.covariate or not effect.is_tested("none"):
        return finding
    return replace(
        finding, margin=margin, equivalent=effect.stays_within(margin), drift_equivalent=is_drift_within(effect, margin)
    )


def _leading_first(own: list[Finding]) -> list[Finding]:
    """The primary measures; then what was found and is large; and otherwise the order that they came in."""
    largest = max((each.effect.size for each in own if each.is_significant), default=0)

    def rank(each: Finding) -> tuple[bool, ...]:
        if not each.is_significant:
            return not each.is_primary, True, each.judgement.shift is None
        return not each.is_primary, False, each.is_slight, each.effect.size < _ALMOST_AS_LARGE * largest

    return sorted(own, key=rank)


def conclude(
    cohort: Cohort, settings: Settings, tested: Tested | None = None, courses: Mapping[str, pd.DataFrame] | None = None
) -> Findings:
    """Pass the cohort's tests if they are at hand. Made anew, they come to the same decisions.

    A whole session also has `courses`, the tables of its epochs and time courses.
    """
    options, primary = replace(Inference.of(settings), always_permute=False), settings.design.primary
    design = tested.design if tested else cohort.design(settings.design)
    results = tested.results if tested else compare_measures(design, cohort.measures, options, primary)
    measures, effects = {name: cohort.measures[name] for name in leading(cohort.measures, primary)}, []
    for _, tests in groupby(hypotheses_of(design), lambda each: each.effect):
        hypotheses, own = list(tests), []
        for name, levels in measures.items():
            family = len(family_of(name, list(measures), primary))
            own.append(_finding(Effect(name, levels, design, hypotheses, results, options, family), settings))
        effects += _leading_first(own)
    trends = {name: trend_of_each(levels) for name, levels in measures.items()}
    return Findings(
        cohort,
        design,
        settings,
        Vocabulary.of(cohort, settings),
        results,
        effects,
        {name: drift for name, levels in measures.items() if (drift := drift_of(levels))},
        drift_tests(cohort, trends, results, settings.alpha),
        settling_table(cohort, trends, settings.alpha, (settings.window_s or [0])[0] or 0),
        Changes.of(courses, cohort, settings) if courses else None,
    )
