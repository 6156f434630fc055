"""What the report says of the tests across subjects."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.report.section import Section

_METHOD = (
    "Subjects are the units of each test; their feet and trials are averaged first. A threshold covers the whole cycle "
    "of one measure, for one effect and variant. Post-hoc contrasts are also corrected for the others of their family, "
    "by Bonferroni. The adjusted p is corrected across measures, by Holm's method: among the primary measures, and "
    "among the others. Nothing is corrected across effects or variants."
)
_TESTS = ["measure", "effect", "statistic", "df_effect", "df_error", "statistic_max", "threshold", "p", "p_adjusted"]
_REGIONS = ["measure", "effect", "start_percent", "end_percent", "compared", "difference", "ci_low", "ci_high", "units"]


def _shown(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return table[columns].rename(columns=lambda name: name.replace("_", " "))


def _entries(tests: pd.DataFrame) -> pd.DataFrame:
    """Each set of tests that lacks someone, or has a caution."""
    lacking = tests[(tests.left_out != "") | (tests.note != "")]
    grouped = lacking.groupby(["effect", "n_subjects", "left_out", "note"], sort=False)
    joined = grouped[["measure", "variant"]].agg(lambda labels: ", ".join(dict.fromkeys(labels)))
    return _shown(joined.reset_index(), ["effect", "measure", "variant", "n_subjects", "left_out", "note"])


def _splits(section: Section, splits: pd.DataFrame, alpha: float) -> None:
    low, high = 100 * splits.rejection_rate.min(), 100 * splits.rejection_rate.max()
    rates = f"{low:.1f} %" if low == high else f"{low:.1f} to {high:.1f} %, by measure"
    text = f"Split at random into two groups {splits.splits.iloc[0]:,} times, the subjects differed in {rates}. "
    text += f"A sound test gives {100 * alpha:g} % or less."
    if loose := ", ".join(splits.measure[splits.ci_low > 1.3 * alpha]):
        text += f" For {loose}, trust the permutation test."
    section.text(text)
    section.table(_shown(splits, list(splits)), "How often random halves of the cohort differ.", folded=True)


def cohort_section(cohort: Cohort, design: Design, tables: Mapping[str, pd.DataFrame], alpha: float) -> Section:
    section, tests, regions = Section("Effects across subjects"), tables["cohort_tests"], tables["cohort_clusters"]
    if tests.empty:
        return section
    section.text(" ".join([f"Design: {design.in_words()}.", *design.notes, *cohort.notes]))
    section.text(_METHOD)
    overall = tests[tests.contrast == ""]
    if len(plain := overall[overall.variant == "none"]):
        caption = "Each effect, on all cycles. tables/cohort_tests.csv has the other variants and the post-hoc tests."
        section.table(_shown(plain, [*_TESTS, "p_permutation", "n_subjects"]), caption, folded=len(plain) > 20)
    if len(plain := regions[(regions.contrast == "") & (regions.variant == "none") & regions.significant.astype(bool)]):
        caption = "Each significant region's largest difference, with its simultaneous confidence interval."
        section.table(_shown(plain, [*_REGIONS, "effect_size", "note"]), caption, folded=len(plain) > 20)
    if len(entries := _entries(overall)):
        section.table(entries, "Who was left out of a test, and other cautions.", folded=True)
    if (overall.left_out == "").all():
        section.text("Every subject entered every overall test.")
    if len(tables.get("cohort_splits", ())):
        _splits(section, tables["cohort_splits"], alpha)
    return section
