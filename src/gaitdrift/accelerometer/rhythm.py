"""How well a signal repeats itself, and after how long: what tells gait from other movement."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from gaitdrift.accelerometer.smoothing import gaussian
from gaitdrift.arrays import Array, Indices

STEP_SD_S = 0.1 / np.sqrt(2)  # the published wavelet's width, which leaves one peak a step
IMPACT_SD_S = 0.025
_WINDOW_S, _HOP_S, _RATE_HZ = 8.0, 1.0, 50
_PERIODS_S = (0.3, 3.0)  # from a quick step to a very slow stride
_STEP_OR_STRIDE_S = (0.75, 1.2)  # a shorter period is a step, and a longer one a stride
_SWAYS = 0.2  # correlation
_WINDOWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Rhythm:
    """Around each of some samples."""

    strength: Array  # correlation of the signal with itself one period later
    step_s: Array


def _autocorrelations(windows: Array, lags: int) -> Array:
    """(window, lag). The overlap shrinks with the lag, which favours the shortest period and tames chance."""
    centred = windows - windows.mean(axis=1, keepdims=True)
    size = fft.next_fast_len(windows.shape[1] + lags)
    products = fft.irfft(np.abs(fft.rfft(centred, size)) ** 2, size)[:, :lags]
    return products / np.maximum(products[:, :1], 1e-30)


def _by_sway(step_s: Array, correlations: Array, rate_hz: float) -> Array:
    """Correct each window's step time by the (window, lag) autocorrelation of the mediolateral acceleration.

    The trunk sways to the other side in a step, and back in a stride. So the sway shows where a slow step with two
    humps was taken for a stride, and where a limp's stride, with one faint step, was taken for a step.
    """
    lags = np.rint(np.outer(step_s, [0.5, 1, 2, 4]) * rate_hz).astype(int).clip(max=correlations.shape[1] - 1)
    half, one, two, four = np.take_along_axis(correlations, lags, axis=1).T
    too_short = (2 * step_s < _STEP_OR_STRIDE_S[1]) & (two < -_SWAYS) & (four > _SWAYS)
    # A sensor that is turned feels each step sideways too, but then repeats better after two of them than after one.
    too_long = (step_s > _STEP_OR_STRIDE_S[0]) & (half < -_SWAYS) & (one > np.maximum(two, _SWAYS))
    return step_s * np.select([too_short, too_long], [2, 0.5], 1)


def _of_windows(rate_hz: float, smooth: Array, sharp: Array, sway: Array | None = None) -> Array:
    """The strength and the step time of each window."""
    lags_s = np.arange(round(_PERIODS_S[1] * rate_hz)) / rate_hz
    slow, quick = (_autocorrelations(each, lags_s.size) for each in (smooth, sharp))
    is_top = np.zeros(slow.shape, dtype=bool)
    is_top[:, 1:-1] = (slow[:, 1:-1] > slow[:, :-2]) & (slow[:, 1:-1] >= slow[:, 2:])
    tops = np.where(is_top & (lags_s >= _PERIODS_S[0]), slow, -1)
    period_s = lags_s[(tops >= 0.8 * tops.max(axis=1, keepdims=True)).argmax(axis=1)]
    # Where the two feet differ, the signal repeats only after a stride, though it half does after a step.
    halfway = np.abs(lags_s - period_s[:, None] / 2) < 0.15 * period_s[:, None]
    has_two_steps = np.where(halfway, tops, -1).max(axis=1) > 0
    is_stride = (period_s > _STEP_OR_STRIDE_S[1]) | ((period_s > _STEP_OR_STRIDE_S[0]) & has_two_steps)
    step_s = np.where(is_stride, period_s / 2, period_s)
    if sway is not None:
        step_s = _by_sway(step_s, _autocorrelations(sway, lags_s.size), rate_hz)
    # Chance repeats in the smooth signal, and a vibration in the sharp one. Gait repeats in both, at one lag.
    return np.array([np.minimum(tops, quick).max(axis=1), step_s])


def find_rhythm(load: Array, sampling_rate_hz: float, at: Indices, sway_g: Array | None = None) -> Rhythm:
    """The rhythm in the 8 s around each of the samples `at`, which are in order. `sway_g` is mediolateral."""
    every, margin = max(int(sampling_rate_hz // _RATE_HZ), 1), round(0.5 * sampling_rate_hz)
    first, rate_hz = max(at[0] - margin, 0), sampling_rate_hz / every
    signals = [
        gaussian(load[first : at[-1] + margin], sampling_rate_hz, sd)[::every] for sd in (STEP_SD_S, IMPACT_SD_S)
    ]
    if sway_g is not None:
        signals.append(gaussian(sway_g[first : at[-1] + margin], sampling_rate_hz, STEP_SD_S)[::every])
    length, hop = min(round(_WINDOW_S * rate_hz), signals[0].size), round(_HOP_S * rate_hz)
    starts = np.clip((((at - first) / every - length / 2) / hop).round().astype(int) * hop, 0, signals[0].size - length)
    starts, window_of = np.unique(starts, return_inverse=True)
    parts = [
        _of_windows(rate_hz, *(each[windows] for each in signals))
        for some in np.split(starts, range(_WINDOWS_AT_ONCE, starts.size, _WINDOWS_AT_ONCE))
        for windows in [some[:, None] + np.arange(length)]
    ]
    return Rhythm(*np.hstack(parts)[:, window_of])
