"""What the report, the methods and `check` say about the cycles that were left out by hand."""

from collections.abc import Mapping, Sequence

import pandas as pd

from gaitdrift.cycles.by_hand import Outcome, is_by_hand
from gaitdrift.io.left_out import BY_HAND, Entry
from gaitdrift.phrases import counted, listed
from gaitdrift.report.section import Section

_QUESTIONS = {"drift": "whether the data drifts", "conclusion": "whether drift changes the conclusion"}
_MOST_NAMED = 4


def outcome_in_words(outcome: Outcome) -> str:
    """For an entry that has a remark."""
    fate = "is ambiguous" if outcome.cycles else "matches nothing"
    return f"The entry of exclude_cycles for {outcome.entry.in_words()} {fate}. {outcome.remark}".strip()


def entry_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Each entry, the number of cycles that it names, and any remark on it."""
    rows = [[*each.entry, each.cycles, each.remark] for each in outcomes]
    return pd.DataFrame(rows, columns=[*Entry._fields, "n_cycles", "remark"]).astype({"cycle": "Int64"})


def verdicts_side_by_side(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each verdict, and each answer on drift, as the report gives it and with every cycle put back."""

    def said(ending: str) -> pd.DataFrame:
        verdicts, answers = tables[f"verdicts{ending}"], tables[f"answers{ending}"]
        on_drift = answers[answers.question.isin(list(_QUESTIONS))].rename(columns={"answer": "verdict"})
        parts = [verdicts.assign(question="effect"), on_drift.assign(measure="", effect="")]
        return pd.concat([each[["question", "measure", "effect", "verdict"]].astype(str) for each in parts])

    keys = ["question", "measure", "effect"]
    both = said("").merge(said("_put_back"), "outer", on=keys, suffixes=("", "_with_all_cycles")).fillna("not tested")
    return both.assign(changed=both.verdict != both.verdict_with_all_cycles)


def _count_in_words(measures: pd.DataFrame, outcomes: Sequence[Outcome]) -> str:
    reasons = measures.reason[is_by_hand(measures.reason.fillna(""))].astype(str)
    recordings = {each.entry.recording for each in outcomes if each.cycles}
    tally = reasons.str.removeprefix(BY_HAND).str.removeprefix(": ").replace("", "no reason given").value_counts()
    why = listed([f"{reason}: {count}" for reason, count in tally.items()], _MOST_NAMED)
    were = "was" if len(reasons) == 1 else "were"
    return (
        f"{counted(len(reasons), 'cycle')} of {len(measures):,} {were} left out by hand, "
        f"in {counted(len(recordings), 'recording')} ({why})."
    )


def _changes_in_words(changed: pd.DataFrame) -> str:
    if changed.empty:
        return "The analysis was repeated with no cycle left out by hand, and no verdict changed."
    changes = [
        f"{_QUESTIONS.get(row.question) or f'the effect of {row.effect} on {row.measure}'} "
        f'("{row.verdict_with_all_cycles}" with all cycles, and "{row.verdict}" without those left out)'
        for row in changed.itertuples()
    ]
    return f"Leaving cycles out by hand changed {counted(len(changes), 'verdict')}: {listed(changes, _MOST_NAMED)}."


def left_out_section(outcomes: Sequence[Outcome], measures: pd.DataFrame, verdicts: pd.DataFrame) -> Section:
    """Its `analysed` lines also go into the methods."""
    section, changed = Section("Cycles left out by hand"), verdicts[verdicts.changed]
    if any(each.cycles for each in outcomes):
        section.analysed += [_count_in_words(measures, outcomes), _changes_in_words(changed)]
    section.findings += section.analysed
    if len(changed):
        section.cautions.append(
            "When you report these results, say which of them depend on the cycles left out by hand."
        )
        shown = changed.drop(columns="changed").rename(columns={"verdict_with_all_cycles": "with all cycles"})
        section.table(shown, "The verdicts that differ when no cycle is left out by hand.")
    if unmatched := [each.entry.in_words() for each in outcomes if not each.cycles]:
        entries = (
            "1 entry of `exclude_cycles` matches"
            if len(unmatched) == 1
            else f"{len(unmatched)} entries of `exclude_cycles` match"
        )
        section.cautions.append(f"{entries} nothing, and so left nothing out: {listed(unmatched, _MOST_NAMED)}.")
        section.findings.append(section.cautions[-1])
    section.exclusions += [(each.entry.recording.label, outcome_in_words(each)) for each in outcomes if each.remark]
    rows = [[each.entry.in_words(), each.entry.reason, each.cycles, each.remark] for each in outcomes]
    table = pd.DataFrame(rows, columns=["entry", "reason", "cycles", "remark"])
    section.table(table, "Each entry of exclude_cycles, and how many cycles it names.", folded=len(table) > 12)
    return section
