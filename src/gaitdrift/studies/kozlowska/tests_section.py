"""The report's section on the trends, and on the tests of Kozłowska et al., for any dataset."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.phrases import counted
from gaitdrift.report.section import NO, UNKNOWN, YES, Section
from gaitdrift.report.words import scope
from gaitdrift.strides.exponents import trusted
from gaitdrift.strides.matching import common_length
from gaitdrift.strides.section import in_words
from gaitdrift.strides.trends import COUPLING


def disagreements(tests: pd.DataFrame, cohort_tests: pd.DataFrame, alpha: float) -> pd.DataFrame | None:
    """The exponents for which the paper's test of the conditions and the test across subjects give different answers.

    Returns None if no exponent had both tests.
    """
    paper = tests[tests.comparison == "conditions"].dropna(subset=["series", "p"])
    names = [f"{row.parameter}_{row.measure}" + "_residual" * (row.series != "raw") for row in paper.itertuples()]
    overall = cohort_tests.query("effect == 'condition' and contrast == '' and variant == 'none'")
    cohort = overall.set_index("measure").reindex(names)
    if cohort.effect.isna().all():
        return None
    both = pd.DataFrame(
        {
            "exponent": names,
            "conditions differ": cohort.significant.map({True: YES, False: NO}).fillna(UNKNOWN).to_numpy(),
            "p across subjects": cohort.p.to_numpy(),
            "adjusted p": cohort.p_adjusted.to_numpy(),
            "subjects": cohort.n_subjects.to_numpy(),
            "the paper's test": paper.test.to_numpy(),
            "its p": paper.p.to_numpy(),
            "recordings": paper.n.to_numpy(),
        }
    )
    return both[cohort.effect.notna().to_numpy() & ((both["its p"] < alpha) != (both["conditions differ"] == YES))]


def _why_they_differ(exponents: pd.DataFrame, differing: pd.DataFrame) -> str:
    """Name what the paper's tests do differently with these recordings."""
    tests = differing["the paper's test"]
    is_corrected = any(differing["adjusted p"] > differing["p across subjects"])
    is_matched = trusted(exponents).groupby("parameter").n.agg(common_length).notna().any()
    recordings = trusted(exponents)[["subject", "condition", "trial"]].drop_duplicates()
    cells = recordings.groupby(["subject", "condition"]).size()
    conditions_each = cells.groupby("subject").size()
    reasons = {
        "It does not pair a subject's conditions, so differences between subjects count as noise and can hide an "
        "effect.": conditions_each.max() > 1,
        "It counts a subject's repeated trials as further subjects, which can make an effect look surer than it "
        "is.": cells.max() > 1,
        "It makes no correction for the number of exponents.": is_corrected,
        "It compares series of unequal length as they are.": is_matched,
        "It compares ranks instead of means where the exponents are not normally distributed.": any(tests != "ANOVA"),
    }
    named = " ".join(reason for reason, applies in reasons.items() if applies)
    return named or "It assumes equal variances in all conditions, and ignores the design's other factors."


def _conditions(section: Section, tables: Mapping[str, pd.DataFrame], alpha: float) -> None:
    """Refer to the one answer on whether conditions differ, and explain where the paper's test gives another."""
    section.text(
        "Whether conditions differ is answered under “Effects across subjects” and in tables/cohort_tests.csv, where "
        "each subject counts once. Do not take that answer from the paper's tests."
    )
    differing = disagreements(tables["stride_tests"], tables["cohort_tests"], alpha)
    if differing is None:
        return
    if differing.empty:
        section.text("Here the paper's test gives the same answer for every exponent that had both tests.")
        return
    why = _why_they_differ(tables["exponents"], differing)
    section.text(
        f"The paper's test gives another answer for {counted(len(differing), 'exponent')}, listed below. It takes the "
        f"recordings as independent. {why}"
    )
    section.table(differing, "Where the two tests disagree. Report the answer across subjects.", folded=True)


def _tests(section: Section, tables: Mapping[str, pd.DataFrame], alpha: float) -> None:
    done = tables["stride_tests"].dropna(subset="p")
    if done.empty:
        return
    section.text(
        f"tables/stride_tests.csv has {counted(len(done), 'test')} made as in Kozłowska et al., for comparison with "
        "that paper. They treat every recording, segment and window as independent, though one subject gives many, "
        "and they are not corrected for their number. Read them as descriptions."
    )
    # Tukey's tests of the measure "exponent" compare estimators. All his others compare conditions.
    of_conditions = (done.comparison == "conditions") | (
        done.test.str.startswith("Tukey") & (done.measure != "exponent")
    )
    if of_conditions.any():
        _conditions(section, tables, alpha)
    if len(others := done[(done.p < alpha) & ~of_conditions & ~done.comparison.str.startswith("below")]):
        caption = f"The paper's other tests (of estimators, window lengths and distributions) with p below {alpha:g}."
        section.table(others, caption, folded=True)


def trends_section(tables: Mapping[str, pd.DataFrame], alpha: float, caveat: str) -> Section:
    """Describe the trends, their coupling and the paper's tests. `tables` has the dataset's tables by their stems."""
    section = Section("Strides: the trends, and the tests of Kozłowska et al.")
    distributions, coupling = tables["trend_distributions"], tables["stride_coupling"]
    if len(distributions):
        first = distributions.iloc[0]
        section.findings.append(
            f"The fitted trends of {in_words(first.parameter)}{scope(caveat)} consist of "
            f"{counted(first.trends, 'straight segment')} in all, which last {first.mean_duration:.0f} strides on "
            "average."
        )
        section.figure(
            "stride_trends", "The segments' durations and slopes, and the exponent in stretches of each length."
        )
        section.table(distributions, "Durations are in strides. Slopes are in fractions of the mean per stride.")
    if len(coupling):
        means = coupling[list(COUPLING)].mean()
        trends = f", their slow trends at {means.r_trend:.2f}," if means.notna().r_trend else ""
        section.findings.append(
            f"Stride time and length{scope(caveat)} correlate at r = {means.r_raw:.2f}{trends} and the fluctuations "
            f"around the trends at {means.r_residual:.2f}. Trend speed, which is the trend of length divided by that "
            f"of time, has a CV of {means.cv_trend_speed_percent:.2f} %."
        )
        by_speed = coupling.groupby("condition", sort=False)[list(COUPLING)].mean().reset_index()
        meanings = "; ".join(f"{name}: {meaning}" for name, meaning in COUPLING.items())
        section.table(by_speed, f"Means over recordings. {meanings}.")
    _tests(section, tables, alpha)
    if len(tables["surrogate_tests"]):
        caption = "The percentage of the sets of surrogates that differ significantly from the data, and their means."
        section.table(tables["surrogate_tests"], caption, folded=True)
    return section
