"""Compare the residual exponents of each recording, and of the cohort, with those of trendless noise."""

import math
from functools import cache
from typing import Any

import pandas as pd
from scipy.special import bdtrc, stdtrit

from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.strides import Mars
from gaitdrift.scaling import Lengths
from gaitdrift.stats.estimators import Estimators
from gaitdrift.stats.intervals import LEVEL, typical_lengths
from gaitdrift.strides.exponents import trusted
from gaitdrift.strides.noise import Expectation, TrendlessNoise, simulate_noise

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
        expectation = noise.expect(row.estimator, row.raw_alpha, row.residual_alpha)
        # Without a knot no trend was removed, so the residuals are the raw series and there is nothing to test.
        expected.append(expectation if row.knots else expectation._replace(p=math.nan))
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
