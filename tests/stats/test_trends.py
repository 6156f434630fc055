import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from gaitdrift.stats.clusters import Cluster, find_clusters, regions_differ
from gaitdrift.stats.proportions import wilson_percent
from gaitdrift.stats.trends import TrendModel, detrend_cycles, fit_line, trial_trend


def cycles(seed, count=25, start_s=0.0):
    rng = np.random.default_rng(seed)
    times_s = start_s + np.cumsum(rng.uniform(1, 1.2, count))[:, None] + np.linspace(0, 0.7, 11)
    return times_s, 500 + 20 * rng.standard_normal(times_s.shape)


def test_slopes_are_scipys():
    times_s, force_n = cycles(0)
    ours = fit_line(times_s, force_n)
    for node in range(11):
        peer = stats.linregress(times_s[:, node], force_n[:, node])
        assert (ours.slope[node], ours.t[node]) == pytest.approx((peer.slope, peer.slope / peer.stderr))


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        ("linear", lambda t: 700 + 0.01 * t),
        ("quadratic", lambda t: 700 - 0.02 * t + 1e-5 * t**2),
        ("cubic", lambda t: 700 + 0.03 * t - 2e-5 * t**2 + 4e-9 * t**3),
        ("exponential", lambda t: 700 + 40 * np.exp(-t / 900)),
        ("exponential", lambda t: 700 - 2 * np.exp(t / 1100)),
        ("exponential", lambda t: 700 + 0.01 * t),
        ("fixed_intercept", lambda t: 700 + 0.01 * t),
    ],
)
def test_a_planted_trend_is_recovered_over_an_hour(model, truth):
    times_s, _ = cycles(1, count=3300)
    np.testing.assert_allclose(
        TrendModel(model, 700).fit(times_s, truth(times_s))(times_s),
        truth(times_s) - truth(times_s).mean(axis=0),
        atol=1e-5,
    )


def test_a_fixed_intercept_stays_fixed():
    times_s, force_n = cycles(2)
    trend = TrendModel("fixed_intercept", 3).fit(times_s, force_n)
    slopes = [np.linalg.lstsq(x[:, None], y - 3)[0][0] for x, y in zip(times_s.T, force_n.T, strict=True)]
    np.testing.assert_allclose(trend(np.ones((1, 11))) - trend(np.zeros((1, 11))), [slopes])


@given(st.integers(0, 999), st.sampled_from(["linear", "quadratic", "cubic"]), st.floats(-5, 5), st.floats(1e-3, 1e3))
def test_units_offsets_and_added_trends_change_only_what_they_should(seed, model, slope_n_s, scale):
    times_s, force_n = cycles(seed)
    clean = detrend_cycles(times_s, force_n, TrendModel(model))
    np.testing.assert_allclose(clean.mean(axis=0), force_n.mean(axis=0))
    added = slope_n_s * np.linspace(-1, 1, 11) * (times_s - times_s.mean(axis=0))
    np.testing.assert_allclose(detrend_cycles(times_s, force_n + added, TrendModel(model)), clean)
    np.testing.assert_allclose(
        detrend_cycles(1000 * times_s + 1e7, scale * force_n + 9, TrendModel(model)), scale * clean + 9
    )
    np.testing.assert_allclose(fit_line(times_s, scale * force_n + 9).t, fit_line(times_s, force_n).t, atol=1e-8)


def test_the_trial_trend_keeps_the_mean_and_passes_over_gaps():
    times_s = np.arange(1000) / 100
    series = 400 + 3 * times_s
    series[200:300] = np.nan
    level = series - trial_trend(times_s, series)(times_s)
    np.testing.assert_allclose(level[np.isfinite(series)], np.nanmean(series))


def test_cluster_ends_by_hand():
    t = np.array([4, 2, 0, -2, -4, -4, np.nan, -4, 0, 0, 5.0])
    found = [(c.start_percent, c.end_percent, c.sign) for c in find_clusters(t, 3)]
    np.testing.assert_allclose(found, [(0, 5, 1), (35, 50, -1), (70, 72.5, -1), (96, 100, 1)])


@pytest.mark.parametrize(
    ("other", "differs"),
    [
        ([Cluster(12, 40, 1)], False),
        ([Cluster(25, 30, 1)], False),
        ([Cluster(10, 13, 1), Cluster(16, 20, 1)], False),
        ([Cluster(25.1, 30, 1)], True),
        ([Cluster(10, 20, -1)], True),
        ([Cluster(10, 20, 1), Cluster(60, 61, 1)], True),
        ([], True),
    ],
)
def test_the_rule_for_changed_regions(other, differs):
    assert regions_differ([Cluster(10, 20, 1)], other) == regions_differ(other, [Cluster(10, 20, 1)]) == differs


@pytest.mark.parametrize(("count", "total"), [(0, 8), (3, 8), (121, 574)])
def test_wilson_intervals_are_statsmodels(count, total):
    ours = wilson_percent(count, total)
    peer = 100 * np.array(proportion_confint(count, total, method="wilson"))
    np.testing.assert_allclose([ours["ci_low"], ours["ci_high"]], peer, atol=1e-9)
