"""The tables of what is concluded."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from gaitdrift.cohort.subjects import percent_of
from gaitdrift.verdicts.answers import changes, effect_answers
from gaitdrift.verdicts.drifting import drifting, leading_drifts
from gaitdrift.verdicts.findings import Findings
from gaitdrift.verdicts.planning import cycles_needed, subjects_to_repeat
from gaitdrift.verdicts.reasons import full_reason

_OF_VERDICTS = ["measure", "effect", "verdict", "reason", "subjects_needed", "subjects_needed_low"]
_EQUIVALENCE = ["equivalent", "drift_equivalent"]
_OF_DRIFT = ["at_percent", "change", "of_sensor", "of_person", "scatter", "span", "time_units"]


def _verdicts(findings: Findings) -> pd.DataFrame:
    rows = []
    for each in findings.effects:
        fewest, most = subjects_to_repeat(each) or (np.nan, np.nan)
        said = each.measure, each.name, each.judgement.verdict, full_reason(findings, each)
        rows.append((*said, most, fewest, each.equivalent, each.drift_equivalent))
    return pd.DataFrame(rows, columns=_OF_VERDICTS + _EQUIVALENCE).astype(dict.fromkeys(_EQUIVALENCE, "boolean"))


def _drift_sizes(findings: Findings) -> pd.DataFrame:
    rows = []
    first = [*leading_drifts(findings), *findings.drifts]
    for name in dict.fromkeys([*first, *findings.cohort.measures]):
        levels = findings.cohort.measures[name]
        row = {"measure": name, "units": levels.units, "cycles_needed": cycles_needed(levels)}
        if drift := findings.drifts.get(name):
            row |= asdict(drift) | {"at_percent": percent_of(levels.nodes)[drift.node], "time_units": levels.time_units}
        rows.append(row)
    return pd.DataFrame(rows, columns=["measure", "units", *_OF_DRIFT, "cycles_needed"])


def _answers(findings: Findings, comparisons: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each effect, one on drift, and one on whether drift changes the conclusion."""
    asked = [("effect", name, answer) for name, answer in effect_answers(findings).items()]
    asked += [("drift", "", drifting(findings)), ("conclusion", "", changes(findings, comparisons))]
    rows = [
        (question, effect, answer.verdict, findings.words.without_code(" ".join([answer.short, *answer.lines])))
        for question, effect, answer in asked
    ]
    return pd.DataFrame(rows, columns=["question", "effect", "answer", "sentence"])


def conclusion_tables(findings: Findings, comparisons: pd.DataFrame | None = None) -> dict[str, pd.DataFrame]:
    """`comparisons` are those within each subject, which speak where there are too few subjects."""
    return {
        "verdicts": _verdicts(findings),
        "answers": _answers(findings, comparisons),
        "drift_sizes": _drift_sizes(findings),
        "drift_tests": findings.drift_tests,
        "settling": findings.settling,
    }
