"""Time courses on simulated series with planted shapes, and against SciPy's least squares."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import curve_fit

from gaitdrift.stats.mean_courses import completed, fit_mean_course, resampled, shared_part, tau_ratio
from gaitdrift.stats.scatter import scatter_change
from gaitdrift.stats.surrogates import fractional_gaussian_noise
from gaitdrift.stats.time_courses import about_course, fit_course
from gaitdrift.stats.wandering import HURSTS, whiteners, whiteners_of_bins

X = np.arange(400.0)


def exponential(x, plateau, size, tau):
    return plateau + size * np.exp(-x / tau)


def noise(count, hurst=0.5, seed=0):
    return fractional_gaussian_noise(hurst, X.size, count, np.random.default_rng(seed))


def of_cohort(series, seed=0):
    return fit_mean_course(
        shared_part(series), resampled(np.zeros(len(series), int), 1000, np.random.default_rng(seed))
    )


def test_the_noise_of_bins_is_that_of_the_means_of_their_cycles():
    edges, noise_index = (0, 1, 2, 5, 11, 30), HURSTS.index(0.78)
    averaging = np.array([(np.arange(30) >= a) & (np.arange(30) < b) for a, b in pairwise(edges)])
    averaging = averaging / averaging.sum(axis=1, keepdims=True)
    lags = np.arange(30.0)
    covariance = toeplitz(((lags + 1) ** 1.56 - 2 * lags**1.56 + np.abs(lags - 1) ** 1.56) / 2)
    whitening = whiteners_of_bins(edges).whitening[noise_index]
    assert whitening @ averaging @ covariance @ averaging.T @ whitening.T == pytest.approx(np.eye(5), abs=1e-9)
    assert whiteners_of_bins(tuple(range(31))).whitening[: len(HURSTS)] == pytest.approx(whiteners(30).whitening)


def test_shapes_without_noise_are_recovered():
    fit = fit_course(exponential(X, 1, 2, 33.3))
    assert (fit.shape, fit.levels_off) == ("exponential", True)
    assert (fit.start.value, fit.plateau.value, fit.tau.value) == pytest.approx((3, 1, 33.3), rel=1e-3)
    line = fit_course(5 - X / 100)
    assert (line.shape, line.levels_off, line.end.value) == ("line", False, pytest.approx(1.01))
    assert np.isnan([line.plateau.value, line.tau.value]).all()


def test_with_independent_noise_the_fit_is_scipys():
    values = exponential(X, 10, 8, 40) + noise(1)[0]
    (plateau, size, tau), covariance = curve_fit(exponential, X, values, [10, 8, 40])
    fit = fit_course(values)
    assert (fit.plateau.value, fit.start.value, fit.tau.value) == pytest.approx(
        (plateau, plateau + size, tau), rel=0.02
    )
    assert fit.tau.high - fit.tau.low == pytest.approx(2 * 1.96 * np.sqrt(covariance[2, 2]), rel=0.35)


def test_missing_cycles_keep_their_place():
    values = exponential(X, 0, 20, 30) + noise(1)[0]
    values[:4] = values[20:45] = values[1::3] = np.nan
    fit = fit_course(values)
    assert fit.tau.low < 30 < fit.tau.high
    assert fit.start.low < 20 < fit.start.high


def test_two_processes_are_told_from_one_and_keep_a_single_time_constant():
    fit = fit_course(exponential(X, 0, 10, 4) + exponential(X, 0, 6, 70) + noise(1)[0])
    assert fit.shape == "two exponentials"
    assert fit.fast_tau.low < 4 < fit.fast_tau.high < fit.tau.value < fit.slow_tau.low < 70 < fit.slow_tau.high


def test_a_block_that_ends_early_shows_no_plateau():
    fit = fit_course(exponential(X[:100], 0, 30, 80) + noise(1)[0, :100])
    assert (fit.shape, fit.levels_off) == ("exponential", False)


@pytest.mark.parametrize("hurst", [0.5, 0.75])
def test_the_rates_of_shapes_and_intervals(hurst):
    assert np.mean([fit_course(each).shape != "flat" for each in noise(300, hurst)]) <= 0.1
    fits = [fit_course(each + exponential(X, 0, 3, 30)) for each in noise(200, hurst, seed=1)]
    assert np.mean(["exponential" in each.shape for each in fits]) >= 0.8
    assert np.mean([each.tau.low <= 30 <= each.tau.high for each in fits]) >= 0.9


def test_a_cohorts_fit_is_scipys_on_its_mean_and_subjects_who_drift_apart_are_flat():
    series = noise(20, 0.75) + exponential(X, np.arange(20)[:, None], 3, 25)
    plateau, size, tau = curve_fit(exponential, X, series.mean(axis=0), [10, 3, 25])[0]
    fit = of_cohort(series).fit
    assert (fit.plateau.value, fit.start.value, fit.tau.value) == pytest.approx(
        (plateau, plateau + size, tau), rel=0.025
    )
    assert of_cohort(noise(20) + np.linspace(-3, 3, 20)[:, None] * X / 400).fit.shape == "flat"


@pytest.mark.parametrize("subjects", [3, 4])
def test_the_intervals_of_very_few_subjects_still_cover(subjects):
    fits = [of_cohort(noise(subjects, 0.75, seed) + exponential(X, 0, 8, 30), seed).fit for seed in range(100)]
    assert np.mean([each.tau.low < 30 < each.tau.high for each in fits if np.isfinite(each.tau.value)]) >= 0.9
    assert np.mean([each.start.low < 8 < each.start.high for each in fits if each.shape == "exponential"]) >= 0.9


def test_a_subject_who_ends_early_or_lacks_cycles_makes_no_step_in_the_mean():
    series = np.arange(10.0)[:, None] ** 2 + exponential(X, 0, 3, 25)
    whole, series[9, 200:], series[0, 10:20] = series.copy(), np.nan, np.nan
    assert completed(series) == pytest.approx(whole, abs=1e-3)
    series[:3, 300:] = np.nan
    assert shared_part(series).shape == (10, 300)


def test_the_ratio_of_time_constants_has_an_honest_interval_and_a_p_that_agrees():
    covered = []
    for seed in range(40):
        first, second = (noise(12, 0.75, seed + own) + exponential(X, 0, 4, own) for own in (100, 50))
        ratio, p = tau_ratio(of_cohort(second, seed), of_cohort(first, seed))
        covered.append(ratio.low < 0.5 < ratio.high)
        assert (p < 0.05) == (ratio.high < 1)
    assert np.mean(covered) >= 0.9


def test_the_sd_is_taken_about_the_time_course():
    scatter = noise(1)[0]
    assert about_course(scatter + exponential(X, 0, 20, 30))[1] == pytest.approx(scatter.std(ddof=1), rel=0.01)
    assert about_course(scatter[:10])[1] == pytest.approx(scatter[:10].std(ddof=1))


def test_a_change_of_scatter_is_found_with_its_error_and_a_trend_is_none():
    growing = [scatter_change((each * (0.5 + X / 200))[:, None])[0] for each in noise(300)]
    assert np.mean(growing) == pytest.approx(np.log(2), abs=0.02)
    # The error serves the test of no change, so it must be right where there is none.
    changes, errors = np.transpose([scatter_change(each[:, None]) for each in noise(300)])
    assert errors.mean() == pytest.approx(changes.std(), rel=0.12)
    trending = [scatter_change((each + exponential(X, 0, 6, 30))[:, None])[0] for each in noise(100)]
    assert abs(np.mean(trending)) < 0.03
