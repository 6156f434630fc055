"""The answer to whether a dataset drifts: beyond chance, by how much, through whom, and which way."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.families import Key
from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.cohort.order import PERIOD
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, duration, number, p_value, some
from gaitdrift.verdicts.drift_tests import ONE_WAY, OWN_WAY
from gaitdrift.verdicts.findings import Findings
from gaitdrift.verdicts.settling import SETTLES, UNSETTLED
from gaitdrift.verdicts.words import leading

_ALMOST_AS_MUCH = 0.5  # a familiar measure leads if it drifts by this much of the most
_MOSTLY = 2.0  # times as large as the other part


def _mostly_in(findings: Findings, measure: str) -> str:
    """The drift is sized over all recordings, which misleads if one condition has nearly all of it."""
    drift, levels = findings.drifts[measure], findings.cohort.measures[measure]
    changes = pd.Series(
        levels.variants["slope"][:, drift.node] * (levels.end - levels.start), findings.cohort.conditions
    )
    sizes = ((changes**2).groupby(level=0).mean() ** 0.5).dropna().sort_values()
    if len(sizes) < 2 or drift.change < drift.scatter or sizes.iloc[-1] < 3 * sizes.iloc[-2]:
        return ""
    return f", but by {number(sizes.iloc[-1])} in {sizes.index[-1]}"


def _size(findings: Findings, measure: str) -> str:
    drift, levels = findings.drifts[measure], findings.cohort.measures[measure]
    change = amount(drift.change, levels.units, max(drift.change, drift.scatter))
    mostly = _mostly_in(findings, measure)
    text = (
        f"Over {duration(drift.span, levels.time_units)}, {findings.words.measure(measure)} typically trends by "
        f"{'up to ' if levels.nodes > 1 and not mostly else ''}{change}{mostly}. "
        f"Single cycles scatter by {number(drift.scatter)}"
    )
    own = [each.effect for each in findings.effects if each.measure == measure and each.is_significant]
    largest = [each.largest for each in own if each.largest and not each.overall.covariate]
    sizes = [abs(result.difference[node]) for result, node in largest]
    return text + (f", and the effect is {number(max(sizes))}." if sizes else ".")


def _whose(findings: Findings, measure: str) -> str:
    drift = findings.drifts[measure]
    if np.isnan(drift.of_sensor):
        if findings.cohort.measures[measure].nodes == 1:
            return "It is the person, unless the equipment's clock or speed drifts."
        return "Nothing here tells the sensor from the person."
    if drift.of_sensor > _MOSTLY * drift.of_person:
        return "It is the plate: its zero moves by as much."
    whose = "the person" if drift.of_person > _MOSTLY * drift.of_sensor else "both the person and the plate"
    return f"It is {whose}: the plate's zero moves by {amount(drift.of_sensor, findings.units(measure))}."


def _direction(findings: Findings, measure: str) -> str:
    result = findings.results[Key(measure, MEAN, "", "slope")]
    node = int(np.nan_to_num(np.abs(result.difference) * result.beyond_threshold).argmax())
    way = "rises" if result.difference[node] > 0 else "falls"
    return f"Subjects drift the same way: it {way}{findings.words.at(node, result.curve.size)}"


def _between_recordings(findings: Findings, measure: str) -> str:
    text = "It changes from one recording to the next, whatever the condition"
    ends = [each for key, each in findings.results.items() if (key.measure, key.effect) == (measure, PERIOD)]
    for result in (each for each in ends if each.rejected and np.isfinite(each.difference).any()):
        node = int(np.nan_to_num(np.abs(result.difference) * result.beyond_threshold).argmax())
        size = findings.words.difference(result, node, findings.units(measure))
        return f"{text}:{findings.words.at(node, result.curve.size)} it is {size}"
    return text


def _how_many(row: Mapping[Hashable, Any], alpha: float) -> str:
    if row["recordings"] == 1:
        return "The recording has a trend beyond gait's own wandering"
    count, total = row["with_a_trend"], row["recordings"]
    if count <= 2 * alpha * total or count == 1:
        return f"At least one of the {total} recordings has a trend too clear for chance"
    return f"{count} of {total} recordings have a trend, where chance gives {100 * alpha:g} %"


def _of_tests(findings: Findings) -> Iterator[tuple[str, str]]:
    for row in findings.drift_tests.to_dict("records"):
        if not row["significant"]:
            continue
        if row["test"] == OWN_WAY:
            text = _how_many(row, findings.settings.alpha)
        else:
            text = (_direction if row["test"] == ONE_WAY else _between_recordings)(findings, row["measure"])
        yield row["measure"], f"{text}; adjusted {p_value(row['p_adjusted'])}."


def _evidence(findings: Findings) -> dict[str, list[str]]:
    """For each measure that drifts, a sentence on each thing that shows it."""
    found: dict[str, list[str]] = {}
    for measure, sentence in _of_tests(findings):
        found.setdefault(measure, []).append(sentence)
    if len(findings.settling) and (whole := findings.settling.iloc[-1]).subject == "":
        if whole.state == SETTLES:
            sentence = f"It settles after {whole.settled_s:.0f} s, and changes by more than its trend until then."
            found.setdefault(whole.measure, []).append(sentence)
        elif whole.state == UNSETTLED:
            found.setdefault(whole.measure, [f"It has not settled after {duration(whole.length_s, 's')}."])
    for measure, drift in findings.drifts.items():
        if drift.of_sensor > drift.scatter:
            found.setdefault(measure, ["The unloaded plate's reading moves by more than single cycles scatter."])
    for each in findings.effects:
        if each.judgement.shift:
            found.setdefault(each.measure, ["An effect on it changes with time."])
    return found


def _of_steady(findings: Findings) -> Answer:
    tests = findings.drift_tests
    if tests.empty:
        why = "The cycles are too few, or their order in time is not known."
        return Answer("That cannot be told.", [why], verdict=UNKNOWN)
    subject = "No measure changes" if tests.measure.nunique() > 1 else "It changes no"
    lines = [f"{subject} more than gait's own wandering can explain (adjusted {p_value(tests.p_adjusted.min())})."]
    lines += [_size(findings, measure) for measure in list(findings.drifts)[:1]]
    return Answer("No drift was found.", lines, "drifting", NO)


def leading_drifts(findings: Findings) -> list[str]:
    """The measures that drift: the primary ones, then those that drift nearly as much as any, then the rest."""
    primary, evidence = findings.settings.design.primary, _evidence(findings)
    names = [name for name in leading(findings.cohort.measures, primary) if name in evidence]
    sizes = {name: each.change / (each.scatter or np.inf) for name, each in findings.drifts.items() if name in names}
    least = _ALMOST_AS_MUCH * max(sizes.values(), default=0)
    return sorted(names, key=lambda name: (name not in primary, sizes.get(name, 0) < least))


def drifting(findings: Findings) -> Answer:
    if not (names := leading_drifts(findings)):
        return _of_steady(findings)
    measure, *others = names
    lines = _evidence(findings)[measure]
    if measure in findings.drifts:
        lines += [_size(findings, measure), _whose(findings, measure)]
    if others:
        also = capitalised(some([findings.words.measure(name) for name in others]))
        lines.append(f"{also} {'drift' if others[1:] else 'drifts'} too.")
    if (primary := findings.settings.design.primary) and measure not in primary:
        lines.append(f"No drift was found in {some([findings.words.measure(name) for name in primary])}.")
    return Answer(f"Yes, {findings.words.measure(measure)} does.", lines, "drifting", YES)
