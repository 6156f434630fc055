"""The answer to whether a dataset drifts: beyond chance, by how much, through whom, and which way."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from gaitdrift.cycles.section import overall_prevalence
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, duration, number
from gaitdrift.verdicts.findings import Findings
from gaitdrift.verdicts.settling import SETTLES

_MOSTLY = 2.0  # times as large as the other part
_SOUND_TEST = ("none", "cycle_serial")


def _beside_chance(findings: Findings, prevalence: pd.DataFrame | None) -> tuple[bool | None, str]:
    """Whether more series have a trend than chance gives, or None if none could be tested."""
    alpha, chance_percent, p = findings.settings.alpha, np.nan, np.nan
    if prevalence is not None and _SOUND_TEST in (rates := overall_prevalence(prevalence)).index:
        row = rates.loc[_SOUND_TEST]
        count, total = int(row["count"]), int(row["n"])
        chance_percent, p = row.get("chance_percent"), row.get("chance_p")
    else:
        each = findings.settling.trend_p[findings.settling.subject != ""].dropna()
        count, total = int((each < alpha).sum()), len(each)
    if not total:
        return None, "The recordings are too short to test each for a trend."
    if pd.isna(p):
        chance_percent, p = 100 * alpha, bdtrc(count - 1, total, alpha) if count else 1.0
    if total == 1:
        return bool(count), f"The series has {'a' if count else 'no'} significant trend."
    share = f" ({100 * count / total:.0f} %)" if total >= 10 else ""
    text = f"{count} of {total} series{share} {'has' if count == 1 else 'have'} a trend"
    if p > alpha and 100 * count / total > 2 * chance_percent:
        return False, f"{text}, which chance can give among so few."
    return bool(p <= alpha), f"{text}; chance gives {chance_percent:.0f} %."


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
    result = findings.common_drifts[measure].result("slope")
    if not result.rejected:
        return "No direction is common to the subjects."
    node = int(np.nan_to_num(np.abs(result.difference) * (np.abs(result.curve) > result.threshold)).argmax())
    way = "rises" if result.difference[node] > 0 else "falls"
    return f"Subjects drift the same way: it {way}{findings.words.at(node, result.curve.size)}."


def drifting(findings: Findings, prevalence: pd.DataFrame | None) -> Answer:
    if not findings.drifts:
        return Answer(
            "That cannot be told.", ["The cycles are too few, or their order in time is not known."], verdict=UNKNOWN
        )
    measure, (beyond_chance, rate) = next(iter(findings.drifts)), _beside_chance(findings, prevalence)
    common, lines = findings.common_drifts.get(measure), [rate, _size(findings, measure)]
    settled = findings.settling.tail(1)[lambda row: row.state == SETTLES]
    for row in settled.itertuples():
        name = capitalised(findings.words.measure(row.measure))
        lines.append(f"{name} settles after {row.settled_s:.0f} s, and changes by more than its trend until then.")
    of_plate = findings.drifts[measure].of_sensor > findings.drifts[measure].scatter  # which needs no test
    if beyond_chance or len(settled) or of_plate or (common and common.result("slope").rejected):
        short, verdict = "Yes, more than chance gives.", YES
        lines.append(_whose(findings, measure))
    elif beyond_chance is None:
        short, verdict = "That cannot be told.", UNKNOWN
    else:
        short, verdict = "Not clearly more than chance gives.", NO
    if common:
        lines.append(_direction(findings, measure))
    return Answer(short, lines, "drifting", verdict)
