"""The answer to whether a dataset drifts: beyond chance, by how much, through whom, and which way."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.order import PERIOD
from gaitdrift.courses.answers import adaptation
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, duration, number, p_value, some
from gaitdrift.stats.wandering import FEWEST_FOR_A_TREND
from gaitdrift.verdicts.drift_tests import BETWEEN, OF_SCATTER, ONE_WAY, OWN_WAY
from gaitdrift.verdicts.findings import Findings
from gaitdrift.verdicts.settling import SETTLES, TOO_SHORT, UNSETTLED
from gaitdrift.verdicts.words import leading

_ALMOST_AS_MUCH = 0.5  # a familiar measure leads if it drifts by this much of the most
_MOSTLY = 2.0  # times as large as the other part

Row = Mapping[Hashable, Any]  # of drift_tests.csv


def _mostly_in(findings: Findings, measure: str) -> str:
    """The drift is sized over all recordings, which misleads if one condition has nearly all of it."""
    drift, levels = findings.drifts[measure], findings.cohort.measures[measure]
    changes = pd.Series(
        levels.variants["slope"][:, drift.node] * (levels.end - levels.start), findings.cohort.conditions
    )
    sizes = ((changes**2).groupby(level=0).mean() ** 0.5).dropna().sort_values()
    if len(sizes) < 2 or drift.change < drift.scatter or sizes.iloc[-1] < 3 * sizes.iloc[-2]:
        return ""
    where = findings.words.labels.in_level(str(sizes.index[-1]))
    return f" Most of that is {where}, where it is {amount(sizes.iloc[-1], levels.units)}."


def _size(findings: Findings, measure: str) -> str:
    drift, levels = findings.drifts[measure], findings.cohort.measures[measure]
    change = amount(drift.change, levels.units, max(drift.change, drift.scatter))
    text = (
        f"From the start of a recording to its end (about {duration(drift.span, levels.time_units)}), "
        f"{findings.words.measure(measure)}{findings.words.at(drift.node, levels.nodes)} typically changes by {change}."
        f"{_mostly_in(findings, measure)} "
        f"For comparison, the SD from one cycle to the next is {amount(drift.scatter, levels.units)}"
    )
    own = [each.effect for each in findings.effects if each.measure == measure and each.is_significant]
    largest = [each.largest for each in own if each.largest and not each.overall.covariate]
    sizes = [abs(result.difference[node]) for result, node in largest]
    return text + (
        f", and the largest difference between conditions or groups is {amount(max(sizes), levels.units)}."
        if sizes
        else "."
    )


def _whose(findings: Findings, measure: str) -> str:
    drift = findings.drifts[measure]
    if np.isnan(drift.of_sensor):
        if findings.cohort.measures[measure].nodes == 1:
            return "The change is in the person's gait, unless the equipment itself drifts."
        return "These recordings cannot separate a drift of the sensor from a change in gait."
    if drift.of_sensor > _MOSTLY * drift.of_person:
        return "The cause is the force plate: its reading at no load drifts by about the same amount."
    whose = "a change in gait" if drift.of_person > _MOSTLY * drift.of_sensor else "both a change in gait and the plate"
    moved = amount(drift.of_sensor, findings.units(measure))
    return f"The cause is {whose}: the plate's reading at no load moves by {moved}."


def _clearest_node(result: Result) -> int:
    """Where a significant test has its largest difference."""
    return int(np.nan_to_num(np.abs(result.difference) * result.beyond_threshold).argmax())


def _direction(findings: Findings, row: Row) -> str:
    result = findings.results[Key(row["measure"], MEAN, "", "slope")]
    node = _clearest_node(result)
    way = "rises" if result.difference[node] > 0 else "falls"
    return (
        f"The subjects drift the same way: the value{findings.words.at(node, result.curve.size)} {way} as time passes"
    )


def _between_recordings(findings: Findings, row: Row) -> str:
    text, measure = "It changes from one recording to the next, whatever the condition", row["measure"]
    ends = [each for key, each in findings.results.items() if (key.measure, key.effect) == (measure, PERIOD)]
    for result in (each for each in ends if each.rejected and np.isfinite(each.difference).any()):
        node = _clearest_node(result)
        size = findings.words.difference(result, node, findings.units(measure))
        return f"{text}:{findings.words.at(node, result.curve.size)} it is {size}"
    return text


def _of_scatter(findings: Findings, row: Row) -> str:
    where = f" {findings.words.labels.in_level(row['condition'])}" if row["condition"] else ""
    change = f"{number(100 * abs(row['ratio'] - 1))} % {'higher' if row['ratio'] > 1 else 'lower'}"
    halves = "in the second half of a recording than in the first"
    return f"Its variability from one cycle to the next is {change} {halves}{where}"


def _how_many(findings: Findings, row: Row) -> str:
    alpha = findings.settings.alpha
    if row["recordings"] == 1:
        return "The recording has a trend that is larger than the slow random changes of steady gait"
    count, total = row["with_a_trend"], row["recordings"]
    if count <= 2 * alpha * total or count == 1:
        return f"At least one of the {total} recordings has a trend too clear for chance"
    by_chance = f"about {alpha * total:.0f}" if alpha * total >= 1 else "at most 1"
    return f"{count} of {total} recordings have a trend, where chance alone would give {by_chance}"


_IN_WORDS = {OWN_WAY: _how_many, ONE_WAY: _direction, BETWEEN: _between_recordings, OF_SCATTER: _of_scatter}


def settled(findings: Findings) -> str:
    """For a cohort whose row in settling.csv says that it settles."""
    whole, start_s = findings.settling.iloc[-1], (findings.settings.window_s or [0])[0] or 0
    measure, several = findings.words.measure(whole.measure), (findings.settling.state != TOO_SHORT).sum() > 2
    high = f"{whole.ci_high:.0f} s" if whole.ci_high < start_s + whole.length_s else "the end of the recordings"
    opening = f"In three of four recordings, {measure} has settled" if several else f"{capitalised(measure)} settles"
    return f"{opening} after {whole.settled_s:.0f} s (95 % interval {whole.ci_low:.0f} s to {high})."


def _evidence(findings: Findings) -> dict[str, list[str]]:
    """For each measure that drifts, a sentence on each thing that shows it."""
    found: dict[str, list[str]] = {}
    for row in findings.drift_tests[findings.drift_tests.significant].to_dict("records"):
        sentence = f"{_IN_WORDS[row['test']](findings, row)} (adjusted {p_value(row['p_adjusted'])})."
        found.setdefault(row["measure"], []).append(sentence)
    if len(findings.settling) and (whole := findings.settling.iloc[-1]).subject == "":
        if whole.state == SETTLES:
            found.setdefault(whole.measure, []).append(settled(findings))
        elif whole.state == UNSETTLED:
            found.setdefault(whole.measure, [f"It has not settled after {duration(whole.length_s, 's')}."])
    for measure, drift in findings.drifts.items():
        if drift.of_sensor > drift.scatter:
            found.setdefault(measure, ["The unloaded plate's reading moves by more than the SD between cycles."])
    for each in findings.effects:
        if each.judgement.shift:
            found.setdefault(each.measure, ["The size of an effect on it changes with time."])
    return found


def _of_steady(findings: Findings) -> Answer:
    tests = findings.drift_tests
    if tests.empty:
        most = max((np.max(each.cycles / each.series.clip(1)) for each in findings.cohort.measures.values()), default=0)
        why = (
            "The order of the cycles in time is not known."
            if most >= FEWEST_FOR_A_TREND
            else "There are too few cycles."
        )
        return Answer("That cannot be told.", [why], verdict=UNKNOWN)
    large = [
        name for name, each in findings.drifts.items() if each.change > each.scatter and name in set(tests.measure)
    ]
    if large and len(findings.design.subjects) < FEWEST_SUBJECTS:
        why = (
            "In so few recordings, a change of this size cannot be told from the slow rises and falls of steady gait "
            f"(adjusted {p_value(tests.p_adjusted[tests.measure == large[0]].min())})."
        )
        return Answer("Perhaps, but that cannot be told.", [_size(findings, large[0]), why], "drifting", UNKNOWN)
    steady = "No measure changes" if tests.measure.nunique() > 1 else "The measure does not change"
    least = p_value(tests.p_adjusted.min())
    lines = [f"{steady} by more than the slow rises and falls of steady gait explain (adjusted {least})."]
    lines += _of_primary(findings, tested=False)
    lines += [_size(findings, measure) for measure in list(findings.drifts)[:1]]
    return Answer("No drift was found.", lines, "drifting", NO)


def _of_primary(findings: Findings, *, tested: bool) -> list[str]:
    """On the primary measures that show no drift: those that were tested for it, or those that could not be."""
    known = set(findings.drift_tests.measure)
    names = [findings.words.measure(name) for name in findings.settings.design.primary if (name in known) == tested]
    if not names:
        return []
    return [
        f"No drift was found in {some(names)}."
        if tested
        else f"{capitalised(some(names))} could not be tested for drift."
    ]


def _in_order(findings: Findings, drifting: Collection[str]) -> list[str]:
    """The primary measures, then those that drift nearly as much as any, then the rest."""
    primary = findings.settings.design.primary
    names = [name for name in leading(findings.cohort.measures, primary) if name in drifting]
    sizes = {name: each.change / (each.scatter or np.inf) for name, each in findings.drifts.items() if name in names}
    least = _ALMOST_AS_MUCH * max(sizes.values(), default=0)
    return sorted(names, key=lambda name: (name not in primary, sizes.get(name, 0) < least))


def leading_drifts(findings: Findings) -> list[str]:
    """The measures that drift, in the order in which the answer names them."""
    return _in_order(findings, _evidence(findings))


def drifting(findings: Findings) -> Answer:
    """In a session that changes within its blocks, the answer is how large, how fast and how complete that is."""
    if findings.changes and (said := adaptation(findings.changes))[0].verdict == YES:
        return replace(said[0], lines=[line for each in said for line in each.lines])
    if not (evidence := _evidence(findings)):
        return _of_steady(findings)
    measure, *others = _in_order(findings, evidence)
    lines = evidence[measure]
    tests = findings.drift_tests
    in_level = lines[1:] or not ((tests.measure == measure) & (tests.test == OF_SCATTER) & tests.significant).any()
    if measure in findings.drifts and in_level:
        lines += [_size(findings, measure), _whose(findings, measure)]
    if others:
        also = capitalised(some([findings.words.measure(name) for name in others]))
        lines.append(f"{also} {'drift' if others[1:] else 'drifts'} too.")
    if measure not in findings.settings.design.primary:
        lines += [*_of_primary(findings, tested=True), *_of_primary(findings, tested=False)]
    return Answer(f"Yes, {findings.words.measure(measure)} does.", lines, "drifting", YES)
