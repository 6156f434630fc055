"""The fast forms that shuffles and simulations use, against the plain ones; and the tests' error rates."""

from dataclasses import replace

import numpy as np
import pytest
import spm1d
import statsmodels.api as sm
from scipy import stats
from scipy.linalg import toeplitz

from gaitdrift.checks import scenarios as named
from gaitdrift.checks.changes import regions_changed, significant_regions
from gaitdrift.checks.noise import serially_correlated, smooth_noise
from gaitdrift.checks.null_rates import SeriesDesign, comparison_rates, trend_test_rates
from gaitdrift.checks.power import detections
from gaitdrift.checks.shuffles import matched_keys, shuffle_series
from gaitdrift.checks.variants import Runs, compare_runs
from gaitdrift.stats import spm, t_fields
from gaitdrift.stats.clusters import find_clusters, regions_differ
from gaitdrift.stats.lines import fit_lines, sum_curves
from gaitdrift.stats.trend_tests import cycle_means_trend, cycle_trend, generalised_t
from gaitdrift.stats.trends import PARAMETER_COUNTS, TrendModel, detrend_cycles, trial_trend

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ALL = np.ones(101, dtype=bool)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def rates(tally):
    return {key: tally.rejections[key] / runs for key, runs in tally.runs.items()}


@pytest.mark.parametrize("fwhm", [8, 25])
def test_noise_has_unit_variance_and_the_smoothness_asked_for(rng, fwhm):
    noise = smooth_noise(rng, 1, 4000, 101, fwhm)[0].astype(float)
    np.testing.assert_allclose(noise.std(axis=0), 1, atol=0.04)
    assert spm1d.rft1d.geom.estimate_fwhm(noise) == pytest.approx(fwhm, rel=0.03)


def test_serial_correlation_and_its_error_are_recovered(rng):
    noise = serially_correlated(smooth_noise(rng, 400, 60, 101, 10), 0.3, 0.2)
    np.testing.assert_allclose(noise.std(axis=(0, 1)), 1, atol=0.04)
    found = cycle_trend(np.arange(60.0)[:, None], noise, ALL).correlation
    assert (found.mean.mean(), found.spread.mean()) == pytest.approx((0.3, 0.2), abs=0.02)
    assert found.mean_error.mean() == pytest.approx(found.mean.std(), rel=0.15)


def test_the_serial_t_is_statsmodels_generalised_least_squares(rng):
    times_s = np.cumsum(rng.uniform(0.9, 1.2, (20, 3)), axis=0)
    cycles, correlations = rng.standard_normal((20, 3)) + 0.1 * times_s, np.array([-0.4, 0.0, 0.7])
    theirs = [
        sm.GLS(y, sm.add_constant(x), toeplitz(correlation ** np.arange(20))).fit().tvalues[1]
        for x, y, correlation in zip(times_s.T, cycles.T, correlations, strict=True)
    ]
    np.testing.assert_allclose(generalised_t(fit_lines(times_s, cycles), correlations), theirs, rtol=1e-10)


def test_the_test_on_cycle_means_is_scipys_regression(rng):
    times_s = np.cumsum(rng.uniform(0.9, 1.2, 20))[:, None] + np.linspace(0, 0.7, 101)
    cycles = 700 + rng.standard_normal((20, 101)) + 0.01 * times_s
    theirs = stats.linregress(times_s.mean(axis=1), cycles.mean(axis=1))
    ours = cycle_means_trend(times_s, cycles)
    assert ours == pytest.approx((theirs.slope, theirs.slope / theirs.stderr, theirs.pvalue), rel=1e-8)
    assert np.isnan(cycle_means_trend(times_s, np.full((20, 101), 0.1))[2])


@pytest.mark.parametrize(("correlation", "sd", "inflated"), [(0.3, 0, 0.25), (0.6, 0, 0.7), (0, 0.2, 0.08)])
def test_serial_correlation_inflates_one_trend_test_and_not_the_other(rng, correlation, sd, inflated):
    found = rates(trend_test_rates([SeriesDesign(30, 10, correlation=correlation, correlation_sd=sd)], 4000, rng))
    assert found[named.OWN_CORRELATION, "cycle"] > inflated
    assert 0.03 < found[named.OWN_CORRELATION, "cycle_serial"] < 0.065
    for level in ("cycle", "cycle_serial", "trial_means"):
        assert 0.035 < found[named.NO_TREND, level] < 0.065


def test_the_serial_test_still_finds_a_trend(rng):
    times_s = np.arange(30.0)[:, None]
    cycles = serially_correlated(smooth_noise(rng, 300, 30, 101, 10), 0.3) + 0.15 * times_s * named.pulse(101)
    assert cycle_trend(times_s, cycles, ALL).serial.rejects(0.05).mean() > 0.9


def test_only_adjusted_and_none_hold_their_rate(rng):
    pair = SeriesDesign(25, 15, cycle_s=1.2), SeriesDesign(25, 15, cycle_s=1.0)
    found = rates(comparison_rates([pair], [named.NO_TREND, named.EQUAL_TRENDS, named.DIFFERENCE], 4000, rng))
    assert 0.035 < found[named.NO_TREND, "none", ""] < 0.065
    assert found[named.NO_TREND, "cycle", named.ALL_CYCLES] < 0.015
    assert found[named.NO_TREND, "cycle", named.COMPARED_CYCLES] > 0.065
    assert 0.035 < found[named.NO_TREND, "adjusted", ""] < 0.065
    assert 0.035 < found[named.EQUAL_TRENDS, "adjusted", ""] < 0.065
    assert found[named.DIFFERENCE, "adjusted", ""] > 0.8


def test_equal_trends_fool_the_plain_test_when_trials_differ_in_length(rng):
    pair = SeriesDesign(40, 15, compared=40), SeriesDesign(20, 15, compared=20)
    found = rates(comparison_rates([pair], [named.EQUAL_TRENDS], 2000, rng))
    assert found[named.EQUAL_TRENDS, "none", ""] > 0.3
    assert 0.035 < found[named.EQUAL_TRENDS, "adjusted", ""] < 0.065


@pytest.mark.parametrize(("correlation", "most"), [(0, 0.07), (0.3, 0.07), (0.6, 0.09)])
def test_adjusted_holds_its_rate_when_cycles_resemble_the_last(rng, correlation, most):
    pair = SeriesDesign(25, 15, cycle_s=1.2), SeriesDesign(25, 15)
    found = rates(comparison_rates([pair], [named.SET_CORRELATION], 2000, rng, correlation=correlation))
    assert 0.03 < found[named.SET_CORRELATION, "adjusted", ""] < most


def test_adjusted_holds_its_rate_when_one_condition_varies_more(rng):
    noise, times_s = smooth_noise(rng, 6000, 20, 101, 9), np.arange(10.0)[:, None]
    field = t_fields.adjusted(fit_lines(times_s, noise[:, :10]), fit_lines(times_s, 2 * noise[:, 10:]), ALL)
    assert 0.035 < field.rejects(0.05).mean() < 0.06


def test_every_run_is_made_however_many_designs_and_cycles(rng):
    designs = [replace(SeriesDesign(12, 10), cycles=12 + extra) for extra in range(70)] + [SeriesDesign(3000, 10)] * 30
    assert set(trend_test_rates(designs, 103, rng, nodes=21).runs.values()) == {103}


def test_power_of_perfectly_smooth_curves_is_that_of_one_t_test(rng):
    found = detections([10, 20], [0.8], 1e5, 4000, rng, nodes=11)
    for cycles in (10, 20):
        theirs = sm.stats.TTestIndPower().power(0.8, cycles, 0.05)
        assert found[named.WHOLE_STANCE, 0.8, cycles] / 4000 == pytest.approx(theirs, abs=0.025)


def test_power_is_that_of_adding_the_signal_and_testing():
    found = detections([10], [1.5], 12, 60, np.random.default_rng(1))
    rng = np.random.default_rng(1)
    a, b = (smooth_noise(rng, 60, 10, 101, 12) for _ in range(2))
    count = sum(spm.compare(one + 1.5 * named.pulse(101), other).rejected for one, other in zip(a, b, strict=True))
    assert 10 < count < 50
    assert found[named.PULSE, 1.5, 10] == count


@pytest.mark.parametrize("method", PARAMETER_COUNTS)
def test_the_fast_trend_is_the_pipelines(rng, method):
    times_s = np.cumsum(rng.uniform(0.9, 1.2, 25))
    cycles = rng.standard_normal((3, 25, 8)) + 5 * np.exp(times_s / 15)[:, None]
    ours = cycles - TrendModel(method, 2.0, exact=False).fit(times_s[:, None], cycles)(times_s[:, None])
    theirs = [detrend_cycles(np.tile(times_s[:, None], 8), each, TrendModel(method, 2.0)) for each in cycles]
    # The exponential's rate is taken from a grid, which leaves a small part of a 30-fold rise.
    assert np.std(ours - theirs) < (0.4 if method == "exponential" else 1e-10)


@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("variant", ["none", "trial", "cycle"])
def test_each_runs_comparison_is_spm1ds_of_its_detrended_cycles(rng, method, variant):
    pair, detrended = [], []
    for count in (25, 18):
        times_s = 60 + np.cumsum(rng.uniform(0.9, 1.2, count))
        cycles = 700 + smooth_noise(rng, 3, count, 101, 12) + np.outer(times_s, named.pulse(101))
        trend = TrendModel(method, exact=False).fit(times_s[:, None], cycles.mean(axis=2).T)(times_s[:, None]).T
        pair.append(Runs(cycles, times_s, trend, 10))
        by_cycle = [detrend_cycles(np.tile(times_s[:, None], 101), each, TrendModel(method)) for each in cycles]
        detrended.append({"none": cycles, "trial": cycles - trend[..., None], "cycle": by_cycle}[variant])
    ours = compare_runs(*pair, variant, TrendModel(method, exact=False), ALL)
    for run, (a, b) in enumerate(zip(*detrended, strict=True)):
        theirs = spm1d.stats.ttest2(b[:10], a[:10], equal_var=False).inference(0.05, two_tailed=True)
        np.testing.assert_allclose(ours.t[run], theirs.z, atol=1e-7)
        assert ours.threshold(0.05)[run] == pytest.approx(theirs.zstar, rel=1e-7)


@pytest.mark.parametrize("tolerance", [0, 5, 5000])
def test_changed_regions_are_those_of_the_plain_rule(rng, tolerance):
    kept, noise = ALL.copy(), smooth_noise(rng, 300, 20, 101, 8).astype(float)
    kept[[0, 40, 41]] = False
    signal = 1.3 * np.sin(np.linspace(0, 9, 101)) * rng.random((300, 1, 1))
    second = sum_curves(noise[:, 10:])
    fields = [t_fields.two_sample(sum_curves(noise[:, :10] + signal + shift), second, kept) for shift in (0, 0.15)]
    one, other = (
        [find_clusters(np.where(kept, t, np.nan), u) for t, u in zip(each.t, each.threshold(0.05), strict=True)]
        for each in fields
    )
    regions = [significant_regions(each, 0.05) for each in fields]
    truth = [regions_differ(a, b, tolerance) for a, b in zip(one, other, strict=True)]
    assert 20 < sum(truth) < 280
    assert regions_changed(*regions, tolerance).tolist() == truth
    assert regions[0].rejected.tolist() == [bool(clusters) for clusters in one]


@pytest.fixture
def strides(rng):
    """Twelve strides of 100 samples, 60 of them in stance, with drift. The recording ends before the last swing."""
    wave = np.r_[700 * np.sin(np.linspace(0, np.pi, 60)), np.zeros(40)]
    force_n = wave + np.repeat(rng.normal(0, 10, (12, 2)), [60, 40], axis=1) + 3 * np.arange(12)[:, None]
    stances_s = np.arange(12)[:, None] + [0, 0.59]
    return np.arange(1160) / 100, force_n, stances_s, np.r_[stances_s[1:, 0], np.nan]


@pytest.mark.parametrize("method", ["linear", "cubic", "fixed_intercept"])
def test_a_shuffled_series_is_the_series_rebuilt_in_that_order(rng, strides, method):
    times_s, force_n, stances_s, next_s = strides
    orders = np.array([np.arange(12), rng.permutation(12), rng.permutation(12)])
    series = shuffle_series(times_s, force_n.ravel()[:1160], stances_s, next_s, orders)
    trends = series.trend(TrendModel(method), stances_s.mean(axis=1))
    for order, slope, p, trend in zip(orders, *series.line(), trends, strict=True):
        rebuilt = np.hstack([force_n[order, :60], force_n[[*order[order != 11], 11], 60:]]).ravel()[:1160]
        theirs = stats.linregress(times_s, rebuilt)
        assert (slope, p) == pytest.approx((theirs.slope, theirs.pvalue), rel=1e-7)
        np.testing.assert_allclose(
            trend, trial_trend(times_s, rebuilt, TrendModel(method))(stances_s.mean(axis=1)), atol=0.3
        )


def test_the_same_step_gets_the_same_key_unless_steps_have_merged():
    keys, spare = np.array([[0.1, 0.2, 0.3]]), np.array([[0.5, 0.6, 0.7, 0.8, 0.9]])
    stances_s, middles_s = np.array([[1, 1.6], [2, 3.6], [5, 5.6]]), np.array([0.3, 1.3, 2.3, 3.3, 5.3])
    assert matched_keys(keys, stances_s, middles_s, spare).tolist() == [[0.5, 0.1, 0.7, 0.8, 0.3]]
