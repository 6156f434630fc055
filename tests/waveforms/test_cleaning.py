"""Outliers, filling and smoothing, against loops written from the report's words and against other libraries."""

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, signal, stats
from statsmodels.nonparametric.smoothers_lowess import lowess

from gaitdrift.options.settings import Settings
from gaitdrift.signals.padding import stack
from gaitdrift.studies.demo.knee import CONDITIONS, knee_angle, knee_trials
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.outliers import fill_gaps, find_outliers
from gaitdrift.waveforms.smoothing import local_regression, smooth

pytestmark = pytest.mark.filterwarnings("error")
NAN = np.nan
SMOOTHERS = ["butterworth", "moving_average", "lowess", "loess", "robust_loess", "savitzky_golay", "none"]
TRIALS = knee_trials(0, 1, "A", 30)
ROWS = [row[np.isfinite(row)] for row in TRIALS.angle_deg]


def labelled(*rows):
    return Curves(stack([np.array(row, float) for row in rows]), pd.DataFrame({"trial": range(len(rows))}))


def beyond_quartiles(window):
    low, high = np.percentile(window, [25, 75], method="hazen")
    return (window < low - 2.3 * (high - low)) | (window > high + 2.3 * (high - low))


@pytest.mark.parametrize(
    ("method", "size", "rule"),
    [
        ("slope", 3, lambda window: np.abs(np.diff(window)).max() > 7.2),
        ("iqr", 8, beyond_quartiles),
        ("zscore", 11, lambda window: np.abs(window - window.mean()) / window.std(ddof=1) > 2.2),
        ("mad", 6, lambda window: np.abs(window - np.median(window)) > 7.7 * stats.median_abs_deviation(window)),
    ],
)
def test_outliers_are_those_of_a_plain_loop_with_the_reports_defaults(method, size, rule):
    spiked = np.flatnonzero(TRIALS.spikes.any(axis=1))[:3]
    expected = np.zeros(TRIALS.spikes.shape, bool)
    for row in spiked:
        for start in range(ROWS[row].size - size + 1):
            expected[row, start : start + size] |= rule(ROWS[row][start : start + size])
    assert expected.any()
    np.testing.assert_array_equal(find_outliers(TRIALS.angle_deg, method)[spiked], expected[spiked])


def test_a_spike_or_a_drop_marks_every_window_that_holds_its_step():
    spike, drop = np.zeros((2, 10))
    spike[4], drop[5:] = 8, -8
    marked = find_outliers(np.array([spike, drop]))
    assert [list(np.flatnonzero(row)) for row in marked] == [[2, 3, 4, 5, 6], [3, 4, 5, 6]]


@pytest.mark.parametrize("method", ["iqr", "zscore", "mad", "slope"])
def test_flat_curves_and_curves_shorter_than_the_window_have_no_outliers(method):
    assert not find_outliers(stack([np.full(30, 0.1), np.array([0.0, 99.0])]), method).any()


def test_planted_spikes_are_removed_and_clean_curves_pass_unchanged():
    made = knee_trials(3, 2, "B", 200)
    cleaned, mask = clean_curves(labelled(*made.angle_deg), Settings().outliers)
    clean = ~made.spikes.any(axis=1)
    assert made.spikes.sum() > 30
    assert mask[made.spikes].all()
    assert np.nanmax(np.abs(np.diff(cleaned.values))) < 3.5 < 12 < np.nanmax(np.abs(np.diff(made.angle_deg)))
    assert not mask[clean].any()
    np.testing.assert_array_equal(cleaned.values[clean], made.angle_deg[clean])


@pytest.mark.parametrize(
    ("method", "filled"),
    [
        ("linear", [1, 1, 2, 3, 4, 6, 8, 8]),
        ("nearest", [1, 1, 1, 4, 4, 8, 8, 8]),
        ("constant", [9, 1, 9, 9, 4, 9, 8, 9]),
    ],
)
def test_filling_worked_by_hand(method, filled):
    np.testing.assert_allclose(fill_gaps(np.array([NAN, 1, NAN, NAN, 4, NAN, 8, NAN]), method, 9), filled)


def test_a_spline_restores_a_cubic_and_pchip_does_not_overshoot():
    cubic, step = (np.arange(12.0) - 4) ** 3, np.array([0, 0, 0, NAN, 10, NAN, 10, 11])
    np.testing.assert_allclose(fill_gaps(np.where(np.isin(np.arange(12), [1, 6, 7]), NAN, cubic), "spline"), cubic)
    np.testing.assert_allclose(fill_gaps(step, "pchip")[[3, 5]], [5, 10])
    assert fill_gaps(step, "spline")[5] == pytest.approx(
        interpolate.interp1d([0, 1, 2, 4, 6, 7], step[step >= 0], 3)(5)
    )


def test_a_curve_runs_from_its_first_sample_and_one_mostly_made_up_is_left_out():
    curves = labelled([NAN, NAN, 1, 2, np.inf, 4, 5], [NAN], [1, 2], [1, NAN, NAN, NAN, 2], [0, 50, 0, 50, 0])
    cleaned, _ = clean_curves(curves, Settings().outliers)
    np.testing.assert_array_equal(cleaned.values[0], [1, 2, 3, 4, 5, NAN, NAN])
    assert np.isnan(cleaned.values[1:]).all()
    for reason, words in zip(cleaned.facts.reason[1:], ["no samples", "fewer", "are missing", "outliers"], strict=True):
        assert words in reason


def weighted_quadratics(row, robustness=1.0):
    samples, fitted = np.arange(row.size), []
    for at in samples:
        distance = np.abs(samples - at)
        weights = (1 - np.minimum(distance / np.sort(distance)[19], 1) ** 3) ** 3 * robustness
        fitted.append(np.polyfit(samples - at, row, 2, w=np.sqrt(weights))[-1])
    return np.array(fitted)


def robust_quadratics(row):
    fitted = weighted_quadratics(row)
    for _ in range(4):
        misfit = np.abs(row - fitted)
        fitted = weighted_quadratics(row, (1 - np.minimum(misfit / (6 * np.median(misfit)), 1) ** 2) ** 2)
    return fitted


REFERENCES = {
    "butterworth": lambda row: signal.filtfilt(*signal.butter(5, 0.05), row, padlen=min(200, row.size - 1)),
    "moving_average": lambda row: pd.Series(row).rolling(20, center=True, min_periods=1).mean(),
    "lowess": lambda row: lowess(row, np.arange(row.size), frac=20 / row.size, it=0, return_sorted=False),
    "loess": weighted_quadratics,
    "robust_loess": robust_quadratics,
    "savitzky_golay": lambda row: signal.savgol_filter(row, 21, 2),
}


@pytest.mark.parametrize("method", REFERENCES)
def test_smoothers_agree_with_a_reference_on_curves_of_unequal_length(method):
    rows = [row for row, spikes in zip(ROWS, TRIALS.spikes, strict=True) if not spikes.any()][:3]
    expected = stack([np.asarray(REFERENCES[method](row)) for row in rows])
    np.testing.assert_allclose(smooth(stack(rows), method), expected, atol=1e-6)


def test_robust_passes_agree_with_statsmodels():
    row = np.sin(np.arange(150) / 30) + np.random.default_rng(0).standard_t(3, 150) / 5
    expected = lowess(row, np.arange(150), frac=21 / 150, it=3, return_sorted=False)
    np.testing.assert_allclose(local_regression(row[None], 21, 1, 3)[0], expected, atol=1e-8)


def test_robust_loess_ignores_a_spike_that_loess_follows():
    truth = knee_angle(np.linspace(0, 1, 200), np.array(CONDITIONS["A"]))
    noisy = truth + np.random.default_rng(1).normal(0, 0.5, 200) + 15 * (np.arange(200) == 70)
    plain, robust = (abs(smooth(noisy[None], method)[0, 70] - truth[70]) for method in ("loess", "robust_loess"))
    assert robust < 0.5 < 1.5 < plain


@pytest.mark.parametrize("method", SMOOTHERS)
@pytest.mark.parametrize("window", [2, 3, 4, 1000])
def test_any_window_keeps_a_constant_on_any_length(method, window):
    curves = labelled([3] * 4, [3] * 5, [0] * 30, [NAN])
    smoothed = smooth_curves(curves, Settings(smoothing={"method": method, "window": window}).smoothing)
    np.testing.assert_allclose(smoothed.values, curves.values, atol=1e-9)
    assert smoothed.facts.smoothing_change_percent.isna().all()


def knees(*lengths):
    return labelled(*(knee_angle(np.linspace(0, 1, n), np.array(CONDITIONS["B"])) for n in lengths))


@pytest.mark.parametrize("method", ["butterworth", "moving_average", "loess", "savitzky_golay"])
def test_the_defaults_do_to_a_peak_at_any_length_what_they_do_at_200_samples(method):
    settings, peaks = Settings(smoothing={"method": method}), []
    for length in (200, 51, 101, 1000):
        cleaned, outliers = clean_curves(knees(length), settings.outliers)
        assert not outliers.any()
        peaks.append(smooth_curves(cleaned, settings.smoothing).values.max())
    assert peaks == pytest.approx([peaks[0]] * 4, abs=0.15)


def test_about_200_samples_get_the_reports_cutoff_and_an_explicit_one_keeps_its_meaning():
    for lengths, given in (((186, 203, 224), {}), ((51, 400), {"cutoff": 0.05})):
        curves = knees(*lengths)
        smoothed = smooth_curves(curves, Settings(smoothing=given).smoothing)
        np.testing.assert_array_equal(smoothed.values, smooth(curves.values, cutoff=0.05))
