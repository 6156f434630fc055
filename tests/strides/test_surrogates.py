import numpy as np
import pandas as pd
import pytest

from gaitdrift.options.settings import Settings
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.stats.intervals import interval
from gaitdrift.stats.surrogates import fractal_noise, fractional_gaussian_noise, iaaft, shuffled, spectrum_error
from gaitdrift.strides.noise import simulate_noise
from gaitdrift.strides.noise_tables import noise_table
from gaitdrift.strides.series import fit_bouts

MARS = Settings().mars
DEFAULT = Estimators()


def autocovariance(hurst, lags):
    return ((lags + 1) ** (2 * hurst) - 2 * lags ** (2 * hurst) + np.abs(lags - 1) ** (2 * hurst)) / 2


def cholesky_noise(hurst, size, count, rng):
    """Made another way than the noise that the intervals come from."""
    lags = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    return rng.standard_normal((count, size)) @ np.linalg.cholesky(autocovariance(hurst, lags)).T


@pytest.mark.parametrize("hurst", [0.2, 0.9])
def test_noise_has_the_exact_covariance(hurst, rng):
    rows = fractional_gaussian_noise(hurst, 12, 100_000, rng)
    np.testing.assert_allclose(rows[:, 0] @ rows / len(rows), autocovariance(hurst, np.arange(12)), atol=0.015)


@pytest.mark.parametrize("alpha", [0.95, 1.05, 1.5])
def test_fractal_noise_continues_past_one(alpha, rng):
    assert DEFAULT.apply("dfa2", fractal_noise(alpha, 4096, 50, rng), (4096,)).mean() == pytest.approx(alpha, abs=0.03)


def test_surrogates_keep_what_they_should(trials, rng):
    for trial in list(trials.values())[::12]:
        time, length = pair = np.array([trial["ST"], trial["SL"]])
        together, apart = iaaft(pair, 10, rng).swapaxes(0, 1), [iaaft(each, 10, rng) for each in pair]
        mixed = shuffled(time, 10, rng)
        for rows, values in zip([*together, *apart], [*pair, *pair], strict=True):
            assert (np.sort(rows) == np.sort(values)).all()
            assert np.median(spectrum_error(values, values, rows, rows)) < 0.1
            assert (rows != values).mean() > 0.5
        assert np.median(spectrum_error(time, length, *together)) < 0.1
        assert np.median(spectrum_error(time, length, *apart)) > 0.5
        assert (np.sort(mixed) == np.sort(time)).all()
        assert np.median(spectrum_error(time, time, mixed, mixed)) > 0.5


@pytest.mark.parametrize("lengths", [(100,), (300,), (130, 70, 100)])
@pytest.mark.parametrize("hurst", [0.3, 0.5, 0.75, 0.9])
def test_intervals_cover_a_known_exponent(lengths, hurst, rng):
    rows = np.hstack([cholesky_noise(hurst, size, 1000, rng) for size in lengths])
    for name in ESTIMATORS:
        estimates = DEFAULT.apply(name, rows, lengths)
        corrected, low, high = np.array([interval(alpha, name, lengths, DEFAULT, 1000, 0) for alpha in estimates]).T
        assert 0.92 <= np.mean((low <= hurst) & (hurst <= high)) <= 0.98, name
        assert np.nanmean(corrected) == pytest.approx(hurst, abs=0.025), name


def test_an_estimate_that_no_fractal_noise_gives_has_no_interval():
    assert np.isnan(interval(-1.5, "madogram", (300,), DEFAULT, 1000, 0)).all()


def test_trendless_noise_passes_as_such_and_a_trend_in_white_noise_does_not(rng):
    size, noise = 256, simulate_noise((256,), DEFAULT, MARS, 0)

    def share_unlike(rows, name):
        residuals = rows - fit_bouts(np.arange(float(size)), rows, (size,), MARS)[0]
        pairs = zip(*(DEFAULT.apply(name, each, (size,)) for each in (rows, residuals)), strict=True)
        return np.mean([noise.expect(name, *pair).p < 0.05 for pair in pairs])

    for name in ("dfa1", "madogram"):
        assert 0.02 < share_unlike(cholesky_noise(0.75, size, 500, rng), name) < 0.08
    assert share_unlike(1.5 * np.sin(np.arange(size) / 15) + rng.standard_normal((100, size)), "madogram") > 0.6


def test_a_series_without_a_knot_has_no_p():
    labels = pd.DataFrame({"subject": ["a", "b"], "condition": "x", "trial": "", "parameter": "ST"})
    kinds = [labels.assign(series=kind, estimator="dfa1", alpha=0.6, flag=None) for kind in ("raw", "residual")]
    series = labels.assign(n=100, bout_lengths="100", knots=[0, 2])
    assert noise_table(pd.concat(kinds), series, DEFAULT, MARS, 0).p.isna().tolist() == [True, False]
