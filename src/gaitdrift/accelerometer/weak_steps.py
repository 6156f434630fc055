"""The weak steps of a start, a stop or a turn, which hardly lift the trunk. The foot still lands with a jolt."""

import numpy as np
from scipy import signal

from gaitdrift.accelerometer.smoothing import gaussian, highest_near
from gaitdrift.arrays import Array, Indices

MOST_IN_A_ROW = 5  # about as many as a half turn takes
_JOLT_SD_S, _JOLT_WITHIN_S = 0.04, 0.6
# A jolt's prominence must be this share of a usual step's, held within these body weights. Standing has less.
_OF_USUAL, _LEAST = 0.1, (0.015, 0.03)
_ABOVE_NOISE = 6.0  # SDs
_NEXT_STEP = np.array([0.8, 1.4])  # in usual steps; weak ones tend to be slower


def _noise(load: Array, rate_hz: float) -> float:
    """The SD of the sensor's white noise that the smoothing leaves, from the samples' second differences."""
    white = np.median(np.abs(np.diff(load, 2))) / (0.6745 * np.sqrt(6))
    return float(white / np.sqrt(2 * np.sqrt(np.pi) * _JOLT_SD_S * rate_hz))


def _jolts(steps: Indices, load: Array, rate_hz: float) -> tuple[Indices, Array]:
    """The brief rises of the load that stand out from standing and from noise, and their prominences."""
    smooth = gaussian(load, rate_hz, _JOLT_SD_S)
    peaks, about = signal.find_peaks(smooth, prominence=0, wlen=_JOLT_WITHIN_S * rate_hz)
    sizes, reach = np.zeros(load.size), round(0.1 * rate_hz)
    sizes[peaks] = about["prominences"]
    usual = np.median(sizes[highest_near(sizes, steps, reach, reach)])
    peaks = peaks[sizes[peaks] > max(np.clip(_OF_USUAL * usual, *_LEAST), _ABOVE_NOISE * _noise(load, rate_hz))]
    return peaks, sizes[peaks]


def weak_steps(steps: Indices, usual: Array, load: Array, rate_hz: float, pause_steps: float) -> Indices:
    """The jolts that carry on the rhythm of clear `steps`: before the first, after the last, and into each pause.

    `usual` is the length of a step at each clear one. All are in samples of `load`.
    """
    peaks, sizes = _jolts(steps, load, rate_hz)
    bounds, usual, found = np.concatenate([[-np.inf], steps, [np.inf]]), np.append(usual, usual[-1]), []
    for gap in np.flatnonzero(np.diff(bounds) > pause_steps * usual):
        ends, next_step = bounds[gap : gap + 2].copy(), usual[gap] * _NEXT_STEP
        for end, way in [(0, 1), (1, -1)] * MOST_IN_A_ROW:  # from both sides in turn
            near = np.arange(*np.searchsorted(peaks, np.sort(ends[end] + way * next_step)))
            near = near[way * (ends[1 - end] - peaks[near]) > next_step[0]]
            if near.size:
                ends[end] = peaks[near[sizes[near].argmax()]]
                found.append(ends[end])
    return np.array(found, dtype=np.intp)
