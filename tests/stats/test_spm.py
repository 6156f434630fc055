"""The SPM tests against spm1d itself and statsmodels, and the traps that they step around."""

import numpy as np
import pytest
import spm1d
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag, toeplitz
from scipy.ndimage import gaussian_filter1d

from gaitdrift.stats import spm, t_fields
from gaitdrift.stats.lines import fit_lines, sum_curves
from gaitdrift.stats.random_fields import TField
from gaitdrift.stats.serial import adjusted_serially

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
PERCENT = np.linspace(0, 100, 101)
BUMPS = 3 * np.exp(-(((PERCENT - 30) / 8) ** 2)) - 3 * np.exp(-(((PERCENT - 100) / 8) ** 2))
ALL = np.ones(101, dtype=bool)


def noise(seed, curves, fwhm=12.0, nodes=101):
    white = np.random.default_rng(seed).standard_normal((curves, nodes + 200))
    smooth = gaussian_filter1d(white, fwhm / np.sqrt(8 * np.log(2)))[:, 100:-100]
    return smooth / smooth.std()


def times(cycles, stride_s=1.1):
    return stride_s * np.arange(cycles)[:, None] + PERCENT * 0.007


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours.t, theirs.z, rtol=1e-8, atol=1e-9)
    assert (ours.df, ours.fwhm) == pytest.approx((theirs.df[1], theirs.fwhm), rel=1e-8)
    assert ours.threshold == pytest.approx(theirs.zstar, rel=1e-7)
    assert ours.rejected == theirs.h0reject
    percent = 100 / (ours.t.size - 1)
    for mine, other in zip(ours.clusters, sorted(theirs.clusters, key=lambda c: c.endpoints), strict=True):
        assert (mine.start_percent, mine.end_percent) == pytest.approx(np.multiply(other.endpoints, percent), abs=1e-5)
        assert mine.sign == other.csign
        assert mine.p == pytest.approx(other.P, rel=1e-4, abs=1e-14)


@pytest.mark.parametrize("alpha", [0.05, 0.01])
@pytest.mark.parametrize(
    ("sizes", "fwhm", "ratio"),
    [((10, 10), 12, 1), ((10, 10), 1.5, 1), ((4, 5), 30, 1), ((8, 25), 8, 0.4), ((12, 9), 20, 2), ((70, 60), 10, 1.5)],
)
def test_a_comparison_is_spm1ds(sizes, fwhm, ratio, alpha):
    first, second = noise(1, sizes[0], fwhm) + 3 * BUMPS, ratio * noise(2, sizes[1], fwhm)
    theirs = spm1d.stats.ttest2(first, second, equal_var=False).inference(alpha, two_tailed=True)
    assert theirs.clusters
    assert_same(spm.compare(first, second, alpha), theirs)


def test_a_cluster_that_fills_the_curve_has_spm1ds_p():
    first, second = noise(1, 6, 80) + 3.2, noise(2, 6, 80)
    theirs = spm1d.stats.ttest2(first, second, equal_var=False).inference(0.05, two_tailed=True)
    assert theirs.clusters[0].endpoints == (0, 100)
    assert theirs.clusters[0].P > 1e-12
    assert_same(spm.compare(first, second), theirs)


def test_clusters_are_in_percent_with_any_number_of_nodes():
    first, second = noise(1, 10, 6, 51) + BUMPS[::2], noise(2, 10, 6, 51)
    theirs = spm1d.stats.ttest2(first, second, equal_var=False).inference(0.05, two_tailed=True)
    assert_same(spm.compare(first, second), theirs)


@given(df=st.floats(2, 500), fwhm=st.floats(1, 500), alpha=st.floats(0.001, 0.3))
def test_the_threshold_is_spm1ds_and_the_decision_follows_it(df, fwhm, alpha):
    theirs = spm1d.rft1d.t.isf(alpha / 2, df, 101, fwhm, withBonf=True)
    curves = TField(np.outer([0.9999, -1.0001], np.full(101, theirs)), df, np.full(2, 1 / fwhm), ALL)
    np.testing.assert_allclose(curves.threshold(alpha), theirs, rtol=1e-6)
    assert curves.rejects(alpha).tolist() == [False, True]


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_the_vectorised_comparison_has_spm1ds_t_df_and_threshold(precision):
    first = np.array([noise(run, 10, 4 + 2 * run) + 0.08 * run * BUMPS for run in range(12)])
    second = np.array([(0.3 + 0.2 * run) * noise(50 + run, 13, 4 + 2 * run) for run in range(12)])
    ours = t_fields.two_sample(sum_curves(first.astype(precision)), sum_curves(second.astype(precision)), ALL)
    tests = [
        spm1d.stats.ttest2(a, b, equal_var=False).inference(0.05, two_tailed=True)
        for a, b in zip(first, second, strict=True)
    ]
    tolerance = 1e-7 if precision is np.float64 else 1e-5
    np.testing.assert_allclose(ours.t, [test.z for test in tests], atol=tolerance)
    np.testing.assert_allclose(ours.df, [test.df[1] for test in tests], rtol=tolerance)
    np.testing.assert_allclose(ours.threshold(0.05), [test.zstar for test in tests], rtol=tolerance)
    assert ours.rejects(0.05).tolist() == [test.h0reject for test in tests]
    assert set(ours.rejects(0.05)) == {True, False}


def design(first_s, second_s):
    common_s = np.concatenate([first_s, second_s]).mean()
    return block_diag(*(sm.add_constant(each - common_s) for each in (first_s, second_s)))


@pytest.mark.parametrize("ratio", [1, 2.5])
def test_adjusted_is_spm1ds_glm(ratio):
    first_s, second_s = times(10), times(12, 0.9)
    first, second = noise(1, 10) + 2 * BUMPS + 0.2 * first_s, ratio * noise(2, 12) - 0.1 * second_s
    groups = [np.diag(np.repeat(member, [10, 12])) for member in ([1.0, 0.0], [0.0, 1.0])]
    model = design(first_s[:, 0], second_s[:, 0])
    theirs = spm1d.stats.glm(np.vstack([first, second]), model, [1, 0, -1, 0], groups).inference(0.05, two_tailed=True)
    assert theirs.clusters
    assert_same(spm.compare_adjusted(first, first_s, second, second_s), theirs)


def test_adjusted_uses_each_nodes_own_times_as_statsmodels_does():
    rng = np.random.default_rng(0)
    first_s, second_s = (times(n) + rng.uniform(0, 0.003, (n, 1)) * PERCENT for n in (10, 14))
    first, second = noise(1, 10) + 0.3 * first_s, noise(2, 14)
    ours = spm.compare_adjusted(first, first_s, second, second_s)
    for node in (0, 37, 100):
        fit = sm.OLS(np.r_[first[:, node], second[:, node]], design(first_s[:, node], second_s[:, node])).fit()
        assert ours.t[node] == pytest.approx(fit.t_test([1, 0, -1, 0]).tvalue.item(), rel=1e-9)
    assert fit.df_resid - 0.5 < ours.df <= fit.df_resid


def test_adjusted_with_serial_correlation_is_statsmodels_generalised_least_squares():
    first_s, second_s = times(30), times(24, 0.9)
    first, second = noise(1, 30).cumsum(axis=0), noise(2, 24).cumsum(axis=0) + BUMPS
    compared = fit_lines(first_s[:10], first[:10]), fit_lines(second_s[:12], second[:12])
    ours, found = adjusted_serially(compared, [fit_lines(first_s, first), fit_lines(second_s, second)], ALL)
    for node in (0, 37, 100):
        sigma = block_diag(*(toeplitz(found.by_node[node] ** np.arange(count)) for count in (10, 12)))
        model = design(first_s[:10, node], second_s[:12, node])
        fit = sm.GLS(np.r_[first[:10, node], second[:12, node]], model, sigma).fit()
        assert ours.t[node] == pytest.approx(fit.t_test([1, 0, -1, 0]).tvalue.item(), rel=1e-8)


def test_adjusted_is_blind_to_a_trend_that_both_conditions_share():
    first, second, first_s, second_s = noise(1, 10), noise(2, 10), times(10), times(10, 1.6)
    trended = spm.compare_adjusted(first + BUMPS * first_s, first_s, second + BUMPS * second_s, second_s)
    np.testing.assert_allclose(trended.t, spm.compare_adjusted(first, first_s, second, second_s).t, atol=1e-9)


def test_the_cycle_trend_test_is_spm1ds_regression():
    cycles = noise(3, 25) + 0.05 * BUMPS * times(25)
    theirs = spm1d.stats.regress(cycles, times(25)[:, 0]).inference(0.05, two_tailed=True)
    assert theirs.clusters
    assert_same(spm.cycle_trend_test(times(25), cycles), theirs)


TESTS = {
    "compare": spm.compare,
    "adjusted": lambda a, b: spm.compare_adjusted(a, times(len(a)), b, times(len(b))),
    "trend": lambda a, b: spm.cycle_trend_test(times(len(a) + len(b)), np.vstack([a, b])),
    "serial": lambda a, b: spm.cycle_trend_tests(times(len(a) + len(b)), np.vstack([a, b])).serial,
}
each_test = pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)


@each_test
@pytest.mark.parametrize("residue", [0, 1e-9, 1e-4])
def test_flat_nodes_are_left_out_and_the_axis_stays_right(test, residue):
    first, second = noise(1, 10) + 2 * BUMPS, noise(2, 10)
    whole = test(first, second)
    for group in (first, second):
        group[:, :5] = 30 + residue * group[:, :5]
        group[:, 70] *= residue
    found = test(first, second)
    assert np.flatnonzero(np.isnan(found.t)).tolist() == [0, 1, 2, 3, 4, 70]
    assert found.notes == ["nodes with almost no variance left out: 0-4 %, 70-70 %"]
    assert found.fwhm == pytest.approx(whole.fwhm, rel=0.05)
    assert whole.clusters
    for cluster, truth in zip(found.clusters, whole.clusters, strict=True):
        assert (cluster.start_percent, cluster.end_percent) == pytest.approx(
            (truth.start_percent, truth.end_percent), abs=1
        )


def test_leaving_out_an_end_gives_spm1ds_test_of_the_rest():
    first, second = noise(1, 10) + BUMPS, noise(2, 10)
    first[:, :8] = second[:, :8] = 0
    theirs = spm1d.stats.ttest2(first[:, 8:], second[:, 8:], equal_var=False).inference(0.05, two_tailed=True)
    ours = spm.compare(first, second)
    assert ours.threshold == pytest.approx(theirs.zstar, rel=1e-7)
    assert [c.start_percent for c in ours.clusters] == pytest.approx(
        sorted(8 + c.endpoints[0] for c in theirs.clusters)
    )


def test_a_nearly_flat_node_misleads_spm1d_but_not_us():
    first, second = noise(1, 10), noise(2, 10)
    first[:, 0] *= 1e-6
    second[:, 0] *= 1e-6
    assert spm1d.stats.ttest2(first, second, equal_var=False).fwhm < 1
    assert 10 < spm.compare(first, second).fwhm < 14


@each_test
def test_a_missing_value_costs_its_curve_and_splits_no_cluster(test):
    first, second = noise(1, 11) + 2 * BUMPS, noise(2, 10)
    whole = test(first, second)
    first[4, 30] = np.nan
    found = test(first, second)
    assert np.isfinite(found.t).all()
    assert len(found.clusters) == len(whole.clusters) > 0
    assert found.notes == ["1 curves with missing values left out"]


@each_test
@pytest.mark.parametrize("curves", [np.full((10, 101), 7.1), np.zeros((10, 101)), noise(1, 1), np.empty((0, 101))])
def test_what_cannot_be_tested_gets_a_reason_and_no_number(test, curves):
    found = test(curves, curves)
    assert np.isnan(found.threshold)
    assert np.isnan(found.t).all()
    assert not found.rejected
    assert found.notes[0].startswith("not tested: ")


@each_test
def test_curves_that_differ_by_offsets_alone_get_the_threshold_of_one_node(test):
    levels = np.random.default_rng(0).standard_normal((2, 10, 1)) + np.zeros(101)
    found = test(*levels)
    assert found.threshold == pytest.approx(spm1d.rft1d.t.isf0d(0.025, found.df), rel=1e-4)


@pytest.mark.parametrize("test", [TESTS["compare"], TESTS["adjusted"]])
@pytest.mark.parametrize(("count", "ratio", "warned"), [(25, 3, True), (25, 1, False), (8, 3, False)])
def test_only_unbalanced_groups_of_unequal_spread_are_warned_of(test, count, ratio, warned):
    assert any("unbalanced" in note for note in test(ratio * noise(1, 8), noise(2, count)).notes) == warned


@each_test
@pytest.mark.parametrize(("scale", "offset"), [(1e-12, 0), (1e9, 0), (1 / 700, 1.0), (1, 1e6)])
def test_units_and_zero_change_nothing(test, scale, offset):
    first, second = noise(1, 10) + 2 * BUMPS, 1.7 * noise(2, 10)
    plain, scaled = test(first, second), test(scale * first + offset, scale * second + offset)
    np.testing.assert_allclose(scaled.t, plain.t, atol=1e-6)
    assert (scaled.df, scaled.threshold) == pytest.approx((plain.df, plain.threshold), rel=1e-7)
    assert [c.p for c in scaled.clusters] == pytest.approx([c.p for c in plain.clusters], rel=1e-4, abs=1e-14)
