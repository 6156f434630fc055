"""The four answers, and the sections that hold their evidence."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.cohort.assembly import OF_A_BLOCK
from gaitdrift.cohort.gathering import SELDOM_THERE, TOO_FEW, TOO_SHORT
from gaitdrift.courses.answers import adaptation
from gaitdrift.report.section import Section
from gaitdrift.report.words import capitalised
from gaitdrift.verdicts import answers
from gaitdrift.verdicts.advice import advice
from gaitdrift.verdicts.drifting import drifting
from gaitdrift.verdicts.findings import Finding, Findings
from gaitdrift.verdicts.judging import NO_EFFECT
from gaitdrift.verdicts.reasons import largest_difference

_MOST_NAMED = 3
_OF_BARS = (
    "Each row of bars repeats the test in another way: on all cycles, on the first or the last third of each "
    "recording, at equal time (each recording's level at one moment that all of them share), or with the force plate's "
    "own drift removed. The tables call these variants `none`, `early`, `late`, `adjusted` and `aerial`. With fewer "
    "cycles the edges of a region move by chance, so bars that differ only a little are no sign of drift."
)
_MOST_BLOCKS = 5  # that the first answer warns of; the notes list them all
_HEADINGS = {
    "at_percent": "at (%)",
    "change": "change over a recording",
    "of_sensor": "the plate's part",
    "of_person": "the person's part",
    "scatter": "SD between cycles",
    "cycles_needed": "cycles for a stable mean",
}


def _in_words(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    labels = findings.words.labels
    named = table.assign(measure=[labels.heading(each) for each in table.measure])
    if "effect" in table:
        named["effect"] = [capitalised(labels.effect(each)) for each in table.effect]
    return named.dropna(axis="columns", how="all").rename(columns=_HEADINGS)


def _means_section(findings: Findings) -> Section:
    section = Section("What differs", rank=1)
    if findings.cohort.measures:
        has_curves = any(each.nodes > 1 for each in findings.cohort.measures.values())
        caption = "Each condition's mean. For a number, each point is a subject, and the diamond is their mean."
        caption += " Under a curve, dark bars mark where it differs significantly." * has_curves
        section.figure("cohort_means", caption)
        if has_curves and findings.drifts:
            section.text(_OF_BARS, folded="How to read the rows of bars.")
    if rows := [_difference_row(findings, each) for each in findings.effects if each.is_significant]:
        table = _in_words(pd.DataFrame(rows, columns=["effect", "measure", "where", "largest difference"]), findings)
        section.table(table, f"Every significant effect ({len(rows)}).", folded=True)
    return section


def _difference_row(findings: Findings, each: Finding) -> tuple[str, str, str | None, str]:
    where = findings.words.regions(each.effect.result("none")).strip()
    return each.name, each.measure, where or None, largest_difference(findings, each)


def _drifting_section(findings: Findings, sizes: pd.DataFrame) -> Section:
    section = Section("How it drifts", rank=None if findings.changes else 2)
    if findings.drifts:
        caption = (
            "How far the cycles lie from the mean of their recording, as time passes. Grey lines are single "
            "recordings. Without drift, they would stay level."
        )
        section.figure("drift_map", caption)
        shown = _in_words(sizes.dropna(subset="change").drop(columns=["span", "time_units"]), findings)
        note = (
            "The change is that of a straight line from a recording's first cycle to its last. It is the root mean "
            "square over all recordings, less the part that the scatter between cycles would give by chance."
        )
        section.table(shown, "The size of the drift in each measure.", folded=True, note=note)
    if len(tests := findings.drift_tests):
        note = (
            "The p values have Holm's correction over all these tests. Steady gait also wanders slowly by itself. The "
            "tests allow for that, so they find fewer trends than an ordinary regression would."
        )
        shown = _in_words(tests, findings).rename(columns=lambda name: name.replace("_", " "))
        section.table(shown, "Every test of drift.", folded=True, note=note)
    return section


def _verdicts_section(findings: Findings, verdicts: pd.DataFrame) -> Section:
    section = Section("Whether drift changes each effect")
    if findings.across_subjects:
        section.text(
            "An effect holds if it is still found when drift is allowed for. It depends on drift if allowing for "
            "drift changes it clearly. `verdicts.csv` has a row for each measure and effect."
        )
        rows = _in_words(verdicts, findings)
        alike = rows.groupby(["effect", "verdict", "reason"], sort=False).measure.agg("; ".join).reset_index()
        alike = alike[["effect", "measure", "verdict", "reason"]]
        if len(found := alike[alike.verdict != NO_EFFECT]):
            section.table(found, "Each effect that was found, or that could not be judged.")
        if len(rest := alike[alike.verdict == NO_EFFECT]):
            section.table(rest, "Where no effect was found.", folded=True)
    return section


def _shortened(note: str) -> str:
    """A long list of recordings would fill the first screen."""
    said, _, names = note.rpartition(": ")
    if len(recordings := names.split(", ")) <= _MOST_NAMED:
        return note
    return (
        f"{said}: {', '.join(recordings[:_MOST_NAMED])} and others, which are listed under “Effects across subjects”."
    )


def sections(findings: Findings, tables: Mapping[str, pd.DataFrame], recordings: int) -> dict[str, Section]:
    """`tables` has those of `conclusion_tables`, and for cycles in time `comparisons`."""
    first = Section("What to do next", advice(findings), rank=0, labels=findings.words.with_backticks)
    first.cautions = [note for note in findings.cohort.notes if note.startswith((TOO_FEW, TOO_SHORT))]
    first.cautions += [note for note in findings.cohort.notes if note.startswith(OF_A_BLOCK)][:_MOST_BLOCKS]
    first.analysed = [_shortened(note) for note in findings.cohort.notes if note.startswith(SELDOM_THERE)]
    differences, means = answers.differences(findings, tables.get("comparisons")), _means_section(findings)
    first.answers = [answers.soundness(findings, recordings)]
    if findings.changes:  # in a session, change is the finding, and the blocks' means come second
        first.answers += adaptation(findings.changes)
        means.findings = [differences.short, *differences.lines, *means.findings]
        means.title, means.rank = "The means of whole blocks", None
    else:
        first.answers += [differences, drifting(findings), answers.changes(findings, tables.get("comparisons"))]
    return {
        "answers": first,
        "means": means,
        "drifting": _drifting_section(findings, tables["drift_sizes"]),
        "verdicts": _verdicts_section(findings, tables["verdicts"]),
    }
