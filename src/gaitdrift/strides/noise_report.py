"""The report's section on whether noise without trends would give the same residual exponents."""

import pandas as pd

from gaitdrift.phrases import counted
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.stats.estimators import ESTIMATORS
from gaitdrift.strides.noise_tables import ALIKE, HIGHER, LOWER, MIXED, UNJUDGED
from gaitdrift.strides.section import ESTIMATOR_WORDS, in_words, listed

_OUTCOMES = {
    LOWER: "significantly lower",
    HIGHER: "significantly higher",
    ALIKE: "not significantly different",
    MIXED: "lower only in some recordings",
}


def _finding(rows: pd.DataFrame, caveat: str) -> str:
    """One series' residual exponents beside those of noise. DFA and the madogram may disagree, so both are given."""
    name = in_words(rows.parameter.iloc[0])
    sentences = [f"With its trend removed, {name}{scope(caveat)} was compared with noise treated in the same way."]
    for row in rows[rows.estimator.isin(["dfa1", "madogram"])].itertuples():
        outside = f"{row.below_noise + row.above_noise} of {counted(row.recordings, 'recording')}"
        outcome = f"outside the noise's 95 % range in {outside}" if row.verdict == UNJUDGED else _OUTCOMES[row.verdict]
        sentences.append(
            f"Its {ESTIMATOR_WORDS[row.estimator]} exponent is {outcome} ({row.residual_alpha:.2f}, against "
            f"{row.noise_alpha:.2f} in the noise)."
        )
    return " ".join(sentences)


def _conclusion(means: pd.DataFrame) -> str:
    """Judged on the madogram, which looks at neighbouring strides and so is the least touched by MARS."""
    judged = means[means.estimator == ESTIMATORS[-1]]
    meanings = {
        LOWER: "neighbouring strides are less alike than in the noise. That would be expected if quick "
        "fluctuations lie on top of slow changes, but it does not show that the slow changes are straight lines",
        MIXED: "more recordings lie below the noise's range than chance explains, though the cohort's mean does not",
        ALIKE: "the gait cannot be told from noise without trends, so the exponents are no evidence of trends",
        HIGHER: "neighbouring strides are more alike than in the noise, which is no evidence of trends",
        UNJUDGED: "there are too few subjects to judge the cohort. The table gives each recording's result",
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
        "The trend-fitting method (MARS) also finds trends in noise that has none, and removing them lowers the "
        "exponent. So each series is compared with simulated fractal noise, which is persistent but has no trend. The "
        "noise has the same length and raw exponent as the series, and goes through the same steps. Here the fitted "
        f"trend of {in_words(example.parameter)} changes its slope {example.knots:.1f} times on average, and that of "
        f"the noise {example.noise_knots:.1f} times. Only an exponent that differs from the noise's says something "
        "about the gait. Even then, outlying strides or timing errors may be the cause."
    )
    section.figure("stride_noise", "Exponents after and before the trend is removed. The band holds 95 % of the noise.")
    shown = ["parameter", "estimator", "verdict", "residual_alpha", "noise_alpha", "ci_low", "ci_high"]
    section.table(
        means[[*shown, "below_noise", "above_noise"]].round(3),
        "Mean exponents over subjects, after the trend is removed. The 95 % CI is that of the gait's exponent minus "
        "the noise's. The last columns count the recordings outside the noise's range; 2.5 % on each side are "
        "expected by chance.",
    )
    section.table(
        table.drop(columns="simulation_se"), "Each series and its noise. A knot is a change of slope.", folded=True
    )
    return section
