import warnings

import numpy as np
import pandas as pd
import pingouin
import pytest
import spm1d
from scipy import ndimage, stats

from gaitdrift.cycles.model import trial_numbers
from gaitdrift.waveforms import statistics
from gaitdrift.waveforms.field_tables import field_tables
from gaitdrift.waveforms.fields import anova_field, field_tests, paired_field

RNG = np.random.default_rng(0)
VALUES = RNG.normal(0, [0.5, 1, 2, 3], (14, 4)) + RNG.normal(0, 3, (14, 1)) + [0, 1, 1, 2]


def smooth_noise(rng, shape, sigma):
    noise = ndimage.gaussian_filter1d(rng.normal(size=(*shape, 301)), sigma, mode="wrap")[..., :101]
    return noise / noise.std()


def test_the_reports_post_hoc_rows():
    # Its inputs are printed to four decimals, so its outputs follow to about two in the fourth.
    assert statistics.bonferroni(2.3451, 0.3629, 19, 3) == pytest.approx((0.0000, 1.3924, 3.2977), abs=2e-4)
    assert statistics.bonferroni(2.0874, 0.3695, 19, 3) == pytest.approx((0.0001, 1.1175, 3.0574), abs=2e-4)
    assert statistics.bonferroni(-0.2576, 0.3954, 19, 3) == pytest.approx((1.0, -1.2955, 0.7803), abs=2e-4)


def test_the_anova_agrees_with_pingouin():
    found, wide = statistics.repeated_measures_anova(VALUES), pd.DataFrame(VALUES)
    long = wide.reset_index().melt("index")
    table = pingouin.rm_anova(long, "value", "variable", "index", correction=True, effsize="np2")
    row = table.rename(columns=lambda name: name.replace("-", "_")).iloc[0]
    assert (found.F, found.df_effect, found.df_error) == pytest.approx((row.F, row.ddof1, row.ddof2))
    assert (found.p, found.p_gg, found.partial_eta_squared) == pytest.approx((row.p_unc, row.p_GG_corr, row.np2))
    assert (found.epsilon_gg, found.epsilon_hf) == pytest.approx(
        [pingouin.epsilon(wide, correction=c) for c in ("gg", "hf")]
    )
    assert found.epsilon_hf < 0.9


def test_t_tests_agree_with_scipy_and_pingouin():
    a, b = VALUES[:, 0], VALUES[:, 2]
    unpaired, paired = statistics.two_sample_t(a, b[:9]), statistics.paired_t(a, b)
    assert (unpaired.t, unpaired.p) == pytest.approx(stats.ttest_ind(a, b[:9]))
    assert unpaired.cohens_d == pytest.approx(pingouin.compute_effsize(a, b[:9], eftype="cohen"))
    assert (paired.t, paired.p) == pytest.approx(stats.ttest_rel(a, b))
    assert paired.cohens_d == pytest.approx(paired.t / np.sqrt(14))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values", [VALUES[:1], VALUES[:, :1], np.ones((5, 3)), np.add.outer([0.1, 0.7, 9], [0.3, 1, 2])]
)
def test_degenerate_data_gets_a_reason_and_no_number(values):
    anova, field = statistics.repeated_measures_anova(values), anova_field(values[..., None] * np.linspace(1, 2, 20))
    assert np.isnan([anova.F, anova.p, field.threshold]).all()
    assert anova.note.startswith("not tested")
    assert field.notes[0].startswith("not tested")
    assert statistics.paired_t(values[:, 0], values[:, -1]).note.startswith("not tested")


@pytest.fixture(scope="module")
def speeds():
    """spm1d's real mean curves, as (subject, speed, node)."""
    return spm1d.data.uv1d.anova1rm.SpeedGRFcategoricalRM().Y.reshape(3, 10, -1).transpose(1, 0, 2)


def test_paired_fields_are_spm1ds_with_bonferronis_correction(speeds):
    tables = field_tables(field_tests(speeds, ["slow", "normal", "fast"]))
    expected = spm1d.stats.ttest_paired(speeds[:, 0], speeds[:, 2]).inference(0.05 / 3, two_tailed=True)
    pair = "condition_a == 'slow' and condition_b == 'fast'"
    assert tables["spm"].query(pair).threshold.item() == pytest.approx(expected.zstar, rel=1e-4)
    clusters = sorted(expected.clusters, key=lambda cluster: cluster.endpoints)
    found = tables["spm_clusters"].query(pair)
    np.testing.assert_allclose(found[["start_percent", "end_percent"]], [c.endpoints for c in clusters], atol=0.01)
    np.testing.assert_allclose(found.p, [3 * cluster.P for cluster in clusters], rtol=0.01, atol=1e-9)


def test_the_f_curve_is_the_anova_at_each_node(speeds):
    expected = [statistics.repeated_measures_anova(speeds[..., node]).F for node in range(101)]
    np.testing.assert_allclose(anova_field(speeds).t, expected, rtol=1e-8)


@pytest.mark.slow
def test_the_anovas_threshold_holds_its_error_rate_where_spm1ds_own_does_not():
    rng = np.random.default_rng(0)
    null = 5 * smooth_noise(rng, (2000, 10, 1), 20) + smooth_noise(rng, (2000, 10, 3), 4)
    within = null - null.mean(axis=2, keepdims=True)
    effects = within.mean(axis=1, keepdims=True)
    peaks = (10 * np.sum(effects**2, axis=(1, 2)) / 2 / (np.sum((within - effects) ** 2, axis=(1, 2)) / 18)).max(axis=1)
    subject, condition = np.divmod(np.arange(30), 3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = [spm1d.stats.anova1rm(y.reshape(30, -1), condition, subject).inference(0.05).zstar for y in null[:10]]
    ours = [anova_field(y).threshold for y in null[:10]]
    rates = [np.mean(peaks[:, None] > thresholds) for thresholds in (ours, theirs)]
    print(f"False positives: {rates[0]:.1%} here, {rates[1]:.1%} with spm1d's threshold")
    assert 0.03 < rates[0] < 0.065 < 0.1 < rates[1]


@pytest.mark.filterwarnings("error")
def test_flat_nodes_are_left_out_and_a_planted_difference_is_found_where_it_is():
    means = smooth_noise(np.random.default_rng(2), (12, 3), 4)
    means[:, 1] += 4 * np.exp(-(((np.arange(101) - 70) / 6) ** 2))
    means[..., [0, 30, 100]] = 1.0
    for test in (anova_field(means), paired_field(means[:, 1], means[:, 0])):
        [cluster] = test.clusters
        assert 60 < cluster.start_percent < 70 < cluster.end_percent < 80
        assert cluster.p < 0.01
        assert list(np.flatnonzero(np.isnan(test.t))) == [0, 30, 100]


@pytest.mark.parametrize(("labels", "numbers"), [("125", [1, 2, 5]), ("521", [1, 2, 3]), ("abd", [1, 2, 3])])
def test_trials_keep_their_numbers_only_if_they_count_upward(labels, numbers):
    assert list(trial_numbers(list(labels))) == numbers
