"""Filters for one stretch without gaps, set in seconds and hertz so that they hold at any rate."""

import numpy as np
from scipy import ndimage, signal

from gaitdrift.arrays import Array, Indices
from gaitdrift.signals.filters import lowpass

_MEAN_WINDOW_S = 2.0
_HIGHEST_CUTOFF = 0.45  # of the sampling rate


def moving_mean(values: Array, sampling_rate_hz: float) -> Array:
    """The mean of the few strides around each sample: a bell of SD 1 s, whose cost does not grow with the rate."""
    width = int(_MEAN_WINDOW_S * sampling_rate_hz) | 1
    for _ in range(3):
        values = ndimage.uniform_filter1d(values, width, axis=-1)
    return values


def gaussian(values: Array, sampling_rate_hz: float, sd_s: float, *, slope: bool = False) -> Array:
    """Smooth with a Gaussian. With `slope`, the result's derivative, per second."""
    sd = max(sd_s * sampling_rate_hz, 0.6)  # a narrower kernel has too few samples to differentiate
    smooth = ndimage.gaussian_filter1d(values, sd, order=int(slope), truncate=5)
    return smooth * sampling_rate_hz if slope else smooth


def lowpass_if_possible(values: Array, sampling_rate_hz: float, cutoff_hz: float) -> Array:
    """Low-pass, unless the rate is so low that there is nothing above the cutoff."""
    if cutoff_hz > _HIGHEST_CUTOFF * sampling_rate_hz:
        return values
    return lowpass(values, sampling_rate_hz, cutoff_hz, order=4)


def bandpass(values: Array, sampling_rate_hz: float, low_hz: float, high_hz: float) -> Array:
    """Butterworth band-pass, forward and backward."""
    sections = signal.butter(2, low_hz, "highpass", fs=sampling_rate_hz, output="sos")
    # A plain mirror keeps the mean. SciPy's default would shift it by twice the end sample, which rings for a second.
    pad = min(int(3 * sampling_rate_hz / low_hz), values.shape[-1] - 1)
    centred = signal.sosfiltfilt(sections, values, padtype="even", padlen=pad)
    return lowpass_if_possible(centred, sampling_rate_hz, high_hz)


def highest_near(values: Array, peaks: Indices, before: int, after: int) -> Indices:
    """The sample of the highest value within so many samples of each peak."""
    windows = np.clip(peaks[:, None] + np.arange(-before, after + 1), 0, values.size - 1)
    return windows[np.arange(peaks.size), values[windows].argmax(axis=1)]


def between_samples(values: Array, peaks: Indices) -> Array:
    """Each peak's place in samples, from a parabola through it and its neighbours. NaN if it is no peak."""
    inner = np.clip(peaks, 1, values.size - 2)
    rise, fall = values[inner] - values[inner - 1], values[inner] - values[inner + 1]
    real = (inner == peaks) & (rise >= 0) & (fall >= 0) & (rise + fall > 0)
    return peaks + np.divide(rise - fall, 2 * (rise + fall), out=np.full(peaks.size, np.nan), where=real)
