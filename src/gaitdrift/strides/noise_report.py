"""The report's section on whether noise without trends would give the same residual exponents."""

import pandas as pd

from gaitdrift.phrases import counted
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.stats.estimators import ESTIMATORS
from gaitdrift.strides.noise_tables import ALIKE, HIGHER, LOWER, MIXED, UNJUDGED
from gaitdrift.strides.section import in_words, listed


def _finding(rows: pd.DataFrame, caveat: str) -> str:
    parts = []
    for row in rows[rows.estimator.isin(["dfa1", "madogram"])].itertuples():
        outcome = row.verdict
        if row.verdict == UNJUDGED:
            outcome = f"{row.below_noise + row.above_noise} of {counted(row.recordings, 'recording')} outside its range"
        parts.append(f"{row.residual_alpha:.2f} against {row.noise_alpha:.2f} by {row.estimator} ({outcome})")
    return (
        f"Residuals of {in_words(rows.parameter.iloc[0])} against trendless noise{scope(caveat)}: {'; '.join(parts)}."
    )


def _conclusion(means: pd.DataFrame) -> str:
    """Judged on the madogram, which looks at neighbouring strides and so is the least touched by MARS."""
    judged = means[means.estimator == ESTIMATORS[-1]]
    meanings = {
        LOWER: "neighbouring strides are less alike than in fractal noise. That fits slow changes plus quick, "
        "uncorrelated or corrected ones, but does not show that the slow part is a piecewise linear trend",
        MIXED: "more recordings lie below the noise's range than chance explains, but the cohort's mean does not",
        ALIKE: "the residuals cannot be told from those of noise without trends, so they are no evidence of trends",
        HIGHER: "neighbouring strides are more alike than in fractal noise, which is no evidence of trends",
        UNJUDGED: "there are too few subjects for a verdict on the cohort; read each recording's range",
    }
    groups = judged.groupby("verdict", sort=False).parameter
    return " ".join(f"For {listed(names)}, {meanings[verdict]}." for verdict, names in groups)


def noise_section(table: pd.DataFrame, means: pd.DataFrame, caveat: str) -> Section:
    section = Section("Strides: would noise without trends look the same?")
    if means.empty:
        return section
    first = means[means.parameter.isin(means.parameter.unique()[:3])]
    section.findings += [_finding(rows, caveat) for _, rows in first.groupby("parameter", sort=False)]
    section.findings += filter(None, [_conclusion(first)])
    example = means.iloc[0]
    section.text(
        "MARS finds trends in noise that has none, and removing them lowers the exponent. So each series is set beside "
        "fractal noise of the same length and the same raw exponent, put through the same steps. Here MARS places "
        f"{example.knots:.1f} knots in {in_words(example.parameter)} on average, and {example.noise_knots:.1f} in such "
        "noise. Only a residual exponent that differs from the noise's says something about the gait. Even then it "
        "shows only that the series is not plain fractal noise: outlying strides and timing error can lower it too."
    )
    section.figure("stride_noise", "Residual against raw exponent. The band holds 95 % of trendless noise.")
    shown = ["parameter", "estimator", "verdict", "residual_alpha", "noise_alpha", "ci_low", "ci_high"]
    section.table(
        means[[*shown, "below_noise", "above_noise"]].round(3),
        "Means over subjects. The interval is that of the difference, residual less noise. By chance, 2.5 % of "
        "recordings fall below the noise's range and 2.5 % above.",
    )
    section.table(table.drop(columns="simulation_se"), "Each series beside its noise.", folded=True)
    return section
