"""Count the recordings whose curves drift, and the comparisons within a subject that detrending changes."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift import spm
from gaitdrift.arrays import Array
from gaitdrift.clusters import regions_differ
from gaitdrift.force.section import CITATIONS, rate_text
from gaitdrift.job import Job
from gaitdrift.proportions import wilson_percent
from gaitdrift.report.section import Section, recording_label
from gaitdrift.waveforms.curves import RECORDING, from_datasets
from gaitdrift.waveforms.field_tables import regions_text

DECISIONS = ("trial_significant", "cycle_significant", "serial_significant")
TESTS = (*RECORDING, "group", "n_cycles", "trial_slope", "trial_p", "cycle_threshold", *DECISIONS, "trend_note")
CHANGES = ("decision_changed", "regions_changed")
COMPARED = ("subject", "condition_a", "condition_b", "regions_percent", "regions_detrended_percent", *CHANGES, "note")

ByRecording = Mapping[tuple[str, str], Array]


def share(decisions: pd.Series) -> dict[str, float]:
    return wilson_percent(int(decisions.sum()), int(decisions.count()))


def prevalence(trends: pd.DataFrame) -> pd.DataFrame:
    """The share of recordings with a trend by each test, overall and in each group of subjects."""
    groups = [("all", trends), *trends[trends.group != ""].groupby("group", sort=False)]
    return pd.DataFrame(
        {"group": group, "level": name.removesuffix("_significant")} | share(rows[name])
        for group, rows in groups
        for name in DECISIONS
    )


def compare_trials(job: Job, aligned: ByRecording, detrended: ByRecording) -> pd.DataFrame:
    """Each subject's adjacent conditions, trials against trials, without detrending and with it."""
    rows = []
    for subject, a, b in job.params["pairs"]:
        tests = [spm.compare(of[subject, a], of[subject, b], job.params["alpha"]) for of in (aligned, detrended)]
        before, after = tests
        changes: list[bool | None] = [None, None]
        if not pd.isna(before.threshold + after.threshold):
            moved = regions_differ(before.clusters, after.clusters, job.params["compare.region_tolerance_percent"])
            changes = [before.rejected != after.rejected, moved]
        regions = [regions_text((c.start_percent, c.end_percent) for c in test.clusters) for test in tests]
        rows.append([subject, a, b, *regions, *changes, "; ".join(dict.fromkeys(before.notes + after.notes))])
    return pd.DataFrame(rows, columns=COMPARED).astype(dict.fromkeys(CHANGES, "boolean"))


def describe(trends: pd.DataFrame, rates: pd.DataFrame, comparisons: pd.DataFrame, caveat: str) -> Section:
    section = Section("Drift from trial to trial", citations=list(CITATIONS))
    scope, overall = f" ({caveat})" * bool(caveat), rates.head(len(DECISIONS)).set_index("level")
    if not overall["n"].sum():
        section.findings.append(f"Drift{scope}: no recording has enough varying curves to test.")
        return section
    section.findings.append(
        f"Drift{scope}: {rate_text(overall.loc['cycle'])} recordings have a significant cycle-level trend, and "
        f"{rate_text(overall.loc['trial'])} a trend in the curves' mean."
    )
    if len(judged := comparisons.dropna(subset=list(CHANGES))):
        decision, regions = (rate_text(pd.Series(share(judged[name]), dtype=object)) for name in CHANGES)
        section.findings.append(
            f"Cycle-level detrending{scope} changes whether a subject's adjacent conditions differ in {decision} "
            f"comparisons, and where they differ in {regions}."
        )
    section.text(
        "A recording is one subject's trials in one condition, taken to be in the order of recording. Detrending keeps "
        "its mean curve, so it cannot change a test across subjects."
    )
    section.table(
        rates,
        "Recordings with a significant trend (Wilson intervals): in the curves' mean (trial), at any node (cycle), and "
        "at any node once the likeness of neighbouring trials is allowed for (serial).",
    )
    section.table(comparisons, "Where each subject's adjacent conditions differ (two-sample SPM).", folded=True)
    noted = trends[trends.note != ""].to_dict("records")
    section.exclusions += [(recording_label(row), f"Trend test: {row['note']}.") for row in noted]
    return section


def main(job: Job) -> None:
    rows, detrended = [], {}
    for artifact in job.load_each("detrended"):
        rows.append([artifact.attrs.get(name, "") for name in TESTS])
        detrended[artifact.subject, artifact.condition] = artifact.curves.values
    trends = pd.DataFrame(rows, columns=TESTS).astype(dict.fromkeys(DECISIONS, "boolean"))
    trends = trends.rename(columns={"trend_note": "note"})
    rates = prevalence(trends)
    cohort = from_datasets([job.load("cohort")])
    aligned = {key: cohort.values[indices] for key, indices in cohort.facts.groupby(RECORDING).indices.items()}
    comparisons = compare_trials(job, aligned, detrended)
    for stem, table in {"trends": trends, "prevalence": rates, "trial_comparisons": comparisons}.items():
        job.save_table(table, stem)
    describe(trends, rates, comparisons, job.caveat).save(job.outputs["section"])
