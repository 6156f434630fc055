"""The four answers, and the sections that hold their evidence."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.cohort.gathering import SELDOM_THERE, TOO_FEW, TOO_SHORT
from gaitdrift.report.section import Section
from gaitdrift.report.words import capitalised
from gaitdrift.verdicts import answers
from gaitdrift.verdicts.advice import advice
from gaitdrift.verdicts.drifting import drifting
from gaitdrift.verdicts.findings import Finding, Findings
from gaitdrift.verdicts.judging import NO_EFFECT
from gaitdrift.verdicts.reasons import largest_difference

_MOST_OPEN_ROWS = 16
_HEADINGS = {
    "at_percent": "at (%)",
    "change": "change over a recording",
    "of_sensor": "the plate's part",
    "of_person": "the person's part",
    "scatter": "SD between cycles",
    "cycles_needed": "cycles for a stable mean",
}


def _in_words(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    named = table.assign(measure=[capitalised(findings.words.measure(each)) for each in table.measure])
    return named.dropna(axis="columns", how="all").rename(columns=_HEADINGS)


def _means_section(findings: Findings) -> Section:
    section = Section("What differs", rank=1)
    if findings.cohort.measures:
        curves = sum(each.nodes > 1 for each in findings.cohort.measures.values())
        shown_above = curves == 1 and len({each.name for each in findings.effects}) <= 1
        caption = "Each condition's mean." + (
            " Bars mark where an effect is significant, by variant." if curves else ""
        )
        section.figure("cohort_means", caption, folded=shown_above)
    if findings.drifts and any(each.nodes > 1 for each in findings.cohort.measures.values()):
        section.text(
            "`none` takes all cycles, and `early` and `late` their first and last third. `adjusted` is the level at a "
            "time that all recordings share, and `aerial` is force with the plate's drift removed. With fewer cycles "
            "a region's edges move by chance, so bars that differ a little say nothing of drift."
        )
    if rows := [_difference_row(findings, each) for each in findings.effects if each.is_significant]:
        table = _in_words(pd.DataFrame(rows, columns=["effect", "measure", "where", "largest difference"]), findings)
        section.table(table, "Every significant effect, on all cycles.", folded=len(rows) > _MOST_OPEN_ROWS)
    return section


def _difference_row(findings: Findings, each: Finding) -> tuple[str, str, str, str]:
    where = findings.words.regions(each.effect.result("none")).strip()
    return each.name, each.measure, where, largest_difference(findings, each)


def _drifting_section(findings: Findings, sizes: pd.DataFrame) -> Section:
    section = Section("How it drifts", rank=2)
    if findings.drifts:
        section.figure("drift_map", "Departures from each recording's own mean. Drift is a change of them with time.")
        shown = _in_words(sizes.dropna(subset="change").drop(columns=["span", "time_units"]), findings)
        caption = "The size of the drift: RMS over the recordings, less what scatter alone gives."
        section.table(shown, caption, folded=True)
    if len(tests := findings.drift_tests):
        caption = (
            "Each test of drift, with Holm's correction over all of them. They allow for gait's own wandering over "
            "long stretches, so they find fewer trends than the published test of each series does."
        )
        section.table(
            _in_words(tests, findings).rename(columns=lambda name: name.replace("_", " ")), caption, folded=True
        )
    return section


def _verdicts_section(findings: Findings, verdicts: pd.DataFrame) -> Section:
    section = Section("Verdicts", rank=3)
    if findings.across_subjects:
        rows = _in_words(verdicts, findings)
        alike = rows.groupby(["effect", "verdict", "reason"], sort=False).measure.agg("; ".join).reset_index()
        alike = alike[["effect", "measure", "verdict", "reason"]]
        if len(found := alike[alike.verdict != NO_EFFECT]):
            section.table(found, "Each effect that was found.", folded=len(found) > _MOST_OPEN_ROWS)
        if len(rest := alike[alike.verdict == NO_EFFECT]):
            section.table(rest, "Where no effect was found.", folded=True)
    return section


def sections(findings: Findings, tables: Mapping[str, pd.DataFrame], recordings: int) -> dict[str, Section]:
    """`tables` has those of `conclusion_tables`, and for cycles in time `comparisons`."""
    first = Section("What to do next", advice(findings), rank=0, labels=findings.words.with_backticks)
    first.cautions = [note for note in findings.cohort.notes if note.startswith((TOO_FEW, TOO_SHORT))]
    first.analysed = [note for note in findings.cohort.notes if note.startswith(SELDOM_THERE)]
    first.answers = [
        answers.soundness(findings, recordings),
        answers.differences(findings, tables.get("comparisons")),
        drifting(findings),
        answers.changes(findings, tables.get("comparisons")),
    ]
    return {
        "answers": first,
        "means": _means_section(findings),
        "drifting": _drifting_section(findings, tables["drift_sizes"]),
        "verdicts": _verdicts_section(findings, tables["verdicts"]),
    }
