"""Each recording's residual exponents beside those of trendless noise, and what that supports."""

import math
from functools import cache
from typing import Any

import pandas as pd
from scipy.special import bdtrc, stdtrit

from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.strides import Mars
from gaitdrift.phrases import counted
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.scaling import Lengths
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.stats.intervals import LEVEL, typical_lengths
from gaitdrift.strides.noise import Expectation, TrendlessNoise, simulate_noise
from gaitdrift.strides.section import in_words, listed, trusted

_FEWEST_SUBJECTS = 3
LOWER, HIGHER, ALIKE, UNJUDGED = "lower than noise", "higher than noise", "like noise", "too few subjects"
MIXED = "lower in some recordings"
_RARE = 0.01  # chance of so many recordings below the noise's range
_MEANS = ("raw_alpha", "residual_alpha", "noise_alpha", "knots", "noise_knots")


def noise_table(
    exponents: pd.DataFrame, series: pd.DataFrame, estimators: Estimators, mars: Mars, seed: int
) -> pd.DataFrame:
    """A row for each unflagged series and estimator."""

    @cache
    def noise_of(lengths: Lengths) -> TrendlessNoise:
        return simulate_noise(lengths, estimators, mars, seed)

    keys, sound = [*IDENTITY, "parameter", "estimator"], trusted(exponents)
    raw, residual = (
        sound[sound.series == kind][[*keys, "alpha"]].rename(columns={"alpha": f"{kind}_alpha"})
        for kind in ("raw", "residual")
    )
    table = raw.merge(residual, on=keys).merge(series[[*keys[:-1], "n", "bout_lengths", "knots"]], on=keys[:-1])
    expected = []
    for row in table.itertuples():
        lengths = tuple(map(int, str(row.bout_lengths).split()))
        noise = noise_of(typical_lengths(lengths, estimators))
        expected.append(noise.expect(row.estimator, row.raw_alpha, row.residual_alpha))
    return table.drop(columns="bout_lengths").join(pd.DataFrame(expected, columns=Expectation._fields, dtype=float))


def _cohort_row(rows: pd.DataFrame) -> dict[str, Any]:
    """Subjects, not recordings, are the independent units. The simulation's own error is shared by all of them."""
    means = rows.groupby("subject")[list(_MEANS)].mean()
    differences = means.residual_alpha - means.noise_alpha
    low = high = math.nan
    verdict = UNJUDGED
    if len(means) >= _FEWEST_SUBJECTS:
        reach = stdtrit(len(means) - 1, (1 + LEVEL) / 2) * math.hypot(differences.sem(), rows.simulation_se.mean())
        low, high = differences.mean() - reach, differences.mean() + reach
        verdict = LOWER if high < 0 else HIGHER if low > 0 else ALIKE
    below = int((rows.residual_alpha < rows.noise_low).sum())
    if verdict == ALIKE and bdtrc(below - 1, len(rows), (1 - LEVEL) / 2) < _RARE:
        verdict = MIXED
    return {
        "recordings": len(rows),
        **means.mean(),
        "difference": differences.mean(),
        "ci_low": low,
        "ci_high": high,
        "below_noise": below,
        "above_noise": (rows.residual_alpha > rows.noise_high).sum(),
        "verdict": verdict,
    }


def noise_means(table: pd.DataFrame) -> pd.DataFrame:
    """The cohort's residual exponents less those of noise, with a 95 % interval, by parameter and estimator."""
    groups = table.dropna(subset="noise_alpha").groupby(["parameter", "estimator"], sort=False)
    rows = [{"parameter": parameter, "estimator": name} | _cohort_row(rows) for (parameter, name), rows in groups]
    counts = ("difference", "ci_low", "ci_high", "below_noise", "above_noise", "verdict")
    return pd.DataFrame(rows, columns=["parameter", "estimator", "recordings", *_MEANS, *counts])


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
