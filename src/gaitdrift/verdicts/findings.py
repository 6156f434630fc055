"""All that is concluded about a dataset, and its tables."""

from dataclasses import asdict, dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.hypotheses import hypotheses_of, mean_of
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.subjects import Cohort, percent_of
from gaitdrift.options.settings import Settings
from gaitdrift.report.words import amount, number
from gaitdrift.verdicts.judging import CANNOT_TELL, HOLDS, NO_EFFECT, Effect, Judgement, Shift
from gaitdrift.verdicts.settling import settling_table
from gaitdrift.verdicts.sizes import Drift, cycles_needed, drift_of, subjects_needed
from gaitdrift.verdicts.words import Vocabulary, compared, leading, pair_of

_UNDER = {
    "none": "on all cycles",
    "adjusted": "at a time that all recordings share",
    "aerial": "with the plate's drift removed",
    "early": "in the first third of the recordings",
    "late": "in the last third",
}
_CURES = {
    "adjusted": "Report the variant `adjusted`, and next time record every condition for equally long.",
    "aerial": "Report the variant `aerial`, and zero the plate before each trial.",
    "late": "It changes with time, so report the variants `early` and `late`, not one number.",
}
_CAUSES = {
    "untimed": "It is significant, but drift could not be tested: that takes several cycles in a known order.",
    "start": "It is significant, but not clearly there when the recordings start, so it may build up with time.",
} | {
    variant: f"It is significant on all cycles but not {_UNDER[variant]}, though the two are not clearly apart."
    for variant in ("adjusted", "aerial")
}
_AMONG_MANY = "Among so many measures, it may be chance."
_ORDERS = {"same": "All subjects had the conditions in one order", "unknown": "The order of the conditions is unknown"}


@dataclass(frozen=True)
class Finding:
    """One effect on one measure."""

    measure: str
    effect: Effect
    judgement: Judgement

    @property
    def name(self) -> str:
        return self.effect.overall.effect

    @property
    def is_significant(self) -> bool:
        return self.effect.result("none").rejected

    @property
    def cure(self) -> str:
        return _CURES[self.judgement.shift.variants[1]] if self.judgement.shift else ""


@dataclass(frozen=True)
class Findings:
    """The leading measures come first."""

    cohort: Cohort
    design: Design
    settings: Settings
    words: Vocabulary
    effects: list[Finding]
    drifts: dict[str, Drift]
    common_drifts: dict[str, Effect]  # of the measures whose slopes could be tested
    settling: pd.DataFrame

    @property
    def across_subjects(self) -> bool:
        return any(each.effect.is_tested("none") for each in self.effects)

    def units(self, measure: str) -> str:
        return self.cohort.measures[measure].units

    def may_be_chance(self, effect: str) -> bool:
        """Whether an effect shows in no main measure, and in no other by more than their number explains."""
        own = [each for each in self.effects if each.name == effect]
        for each in (each for each in own if each.is_significant or each.judgement.shift):
            is_main = each is own[0] or self.cohort.measures[each.measure].nodes > 1
            if is_main or each.effect.result("none").p * len(own) < self.settings.alpha:
                return False
        return True

    def order_caution(self, effect: str) -> str:
        """Each recording's clock starts anew, so nothing here sees drift from one recording to the next."""
        in_turn = {each.name for each in self.design.factors if each.within and each.name != "side"}
        if self.settings.condition_order not in _ORDERS or in_turn.isdisjoint(effect.split(":")):
            return ""
        return f"{_ORDERS[self.settings.condition_order]}, so time on the treadmill cannot be told from the condition."

    def _of_shift(self, shift: Shift, measure: str) -> str:
        levels, like = self.cohort.measures[measure], max(map(abs, shift.differences))
        (first, second), words = shift.differences, compared(shift.hypothesis)
        if (pair := pair_of(shift.hypothesis)) and first < 0:
            first, second, words = -first, -second, f"{pair[1]} − {pair[0]}"
        return (
            f"The difference for {words}{self.words.at(shift.node, levels.nodes)} is "
            f"{amount(first, levels.units, like)} {_UNDER[shift.variants[0]]}, but {number(second, like)} "
            f"{_UNDER[shift.variants[1]]}."
        )

    def reason(self, finding: Finding) -> str:
        judgement, effect = finding.judgement, finding.effect
        if judgement.shift:
            return self._of_shift(judgement.shift, finding.measure)
        if judgement.verdict == HOLDS:
            plate = f", {_UNDER['aerial']}" if effect.is_tested("aerial") else ""
            return f"It is found {_UNDER['none']}{plate}, and {_UNDER['adjusted']}. It is there from the start."
        if judgement.verdict == NO_EFFECT:
            results = [effect.result("none", pair) for pair in effect.pairs]
            largest = np.fmax.reduce(np.hstack([np.abs(each.difference) + each.margin for each in results]))
            missed = f" A difference of up to {amount(largest, self.units(finding.measure))} could have been missed."
            return f"It is not significant on all cycles.{missed if np.isfinite(largest) else ''}"
        if len(self.design.subjects) < FEWEST_SUBJECTS:
            return f"A test across subjects needs {FEWEST_SUBJECTS} of them, not {len(self.design.subjects)}."
        if judgement.cause == "untimed" and f"{finding.measure}_residual" in self.cohort.measures:
            return "It is significant, but a trend raises an exponent: compare it with that of the detrended series."
        return _CAUSES.get(judgement.cause) or f"It was {effect.result('none').note}."

    def subjects_needed(self, finding: Finding) -> float:
        if finding.judgement.verdict not in (HOLDS, CANNOT_TELL) or not finding.is_significant:
            return np.nan
        if self.may_be_chance(finding.name):
            return np.nan
        return subjects_needed(*finding.effect.largest, self.settings.alpha) if finding.effect.largest else np.nan

    def tables(self) -> dict[str, pd.DataFrame]:
        verdicts = []
        for each in self.effects:
            caution = self.order_caution(each.name) if each.is_significant else ""
            chance = _AMONG_MANY if each.is_significant and self.may_be_chance(each.name) else ""
            reason = " ".join(filter(None, [self.reason(each), chance, each.cure, caution])).replace("`", "")
            verdicts.append((each.measure, each.name, each.judgement.verdict, reason, self.subjects_needed(each)))
        sizes = []
        for name, levels in self.cohort.measures.items():
            row = {"measure": name, "units": levels.units, "cycles_needed": cycles_needed(levels)}
            if drift := self.drifts.get(name):
                place = {"at_percent": percent_of(levels.nodes)[drift.node], "time_units": levels.time_units}
                row |= asdict(drift) | place
            sizes.append(row)
        of_drift = ["at_percent", "change", "of_sensor", "of_person", "scatter", "span", "time_units"]
        return {
            "verdicts": pd.DataFrame(verdicts, columns=["measure", "effect", "verdict", "reason", "subjects_needed"]),
            "drift_sizes": pd.DataFrame(sizes, columns=["measure", "units", *of_drift, "cycles_needed"]),
            "settling": self.settling,
        }


def conclude(cohort: Cohort, settings: Settings) -> Findings:
    design = cohort.design(settings.design)
    options = Inference(settings.alpha, equal_spread=settings.design.equal_spread)
    measures, effects = {name: cohort.measures[name] for name in leading(cohort.measures, settings.design.primary)}, []
    for _, tests in groupby(hypotheses_of(design), lambda each: each.effect):
        hypotheses = list(tests)
        for name, levels in measures.items():
            effect = Effect(design, levels, hypotheses, options)
            effects.append(Finding(name, effect, effect.judgement()))
    drifts = {name: drift for name, levels in measures.items() if (drift := drift_of(levels))}
    slopes = {name: Effect(design, measures[name], [mean_of(design)], options) for name in drifts}
    return Findings(
        cohort,
        design,
        settings,
        Vocabulary.of(cohort, settings),
        effects,
        drifts,
        {name: each for name, each in slopes.items() if each.is_tested("slope")},
        settling_table(cohort, settings.alpha, (settings.window_s or [0])[0] or 0),
    )
