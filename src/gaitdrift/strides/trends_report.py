"""The report's section on the trends and on the paper's tests."""

import pandas as pd

from gaitdrift.phrases import counted
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.strides.section import in_words
from gaitdrift.strides.trends import COUPLING


def trends_section(
    distributions: pd.DataFrame, coupling: pd.DataFrame, tests: pd.DataFrame, alpha: float, caveat: str
) -> Section:
    section = Section("Strides: the trends, and the tests")
    if len(distributions):
        first = distributions.iloc[0]
        section.findings.append(
            f"MARS draws {counted(first.trends, 'trend')} through {in_words(first.parameter)}{scope(caveat)}, lasting "
            f"{first.mean_duration:.0f} strides on average."
        )
        section.figure("stride_trends", "The trends' durations and slopes, and the madogram in windows of each length.")
        section.table(distributions, "Durations are in strides; slopes are fractions of the mean, per stride.")
    if len(coupling):
        means = coupling[list(COUPLING)].mean()
        trends = f", their trends at {means.r_trend:.2f}" if means.notna().r_trend else ""
        section.findings.append(
            f"Stride time and length{scope(caveat)} correlate at {means.r_raw:.2f}{trends} and their residuals at "
            f"{means.r_residual:.2f}. The ratio of the trends varies by {means.cv_trend_speed_percent:.2f} %."
        )
        by_speed = coupling.groupby("condition", sort=False)[list(COUPLING)].mean().reset_index()
        meanings = "; ".join(f"{name}: {meaning}" for name, meaning in COUPLING.items())
        section.table(by_speed, f"Means over recordings. {meanings}.")
    if len(done := tests.dropna(subset="p")):
        section.text(
            "The tests are those of Kozłowska et al. They treat every recording, segment and window as independent, "
            "though one subject gives many, and they are not corrected for their number. Read them as descriptions. "
            f"All {len(done)} are in tables/stride_tests.csv."
        )
        differences = done[(done.p < alpha) & ~done.comparison.str.startswith("below")]
        section.table(differences, f"Differences with p below {alpha:g}.", folded=True)
    return section
