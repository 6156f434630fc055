"""Place the initial and the final contact of each step of a bout, in samples. One that cannot be placed is NaN."""

import numpy as np

from gaitdrift.accelerometer.bouts import in_usual_steps, is_regular, steepest_loading
from gaitdrift.accelerometer.rhythm import IMPACT_SD_S, STEP_SD_S
from gaitdrift.accelerometer.smoothing import between_samples, gaussian, highest_near
from gaitdrift.arrays import Array, Indices

# The running detector's two widths and its default level were chosen on the odd-numbered trials of alcantara2022.
# Unloading is slower than loading, and rings, so it takes more smoothing.
_LANDING_SD_S, _TAKE_OFF_SD_S = 0.01, 0.02
# With more smoothing, the push-off of a brisk walk rises as steeply as the impact after it. With less, noise tells.
_HEEL_STRIKE_SD_S = 0.0125
_LOADED = 1.2  # body weights
_NO_FLIGHT = 0.8


def _usual_step(peaks: Indices, sampling_rate_hz: float) -> int:
    return int(np.median(np.diff(peaks)) if peaks.size > 1 else 0.5 * sampling_rate_hz)


def wavelet_signals(vertical_g: Array, sampling_rate_hz: float, scale: float = 10) -> tuple[Array, Array]:
    """The published method's smoothed upward acceleration and its slope. `scale` is the wavelet's at 100 Hz.

    The transform with a first-order Gaussian wavelet is the derivative after a Gaussian of SD scale/√2 samples, so
    integrating and then transforming is that smoothing alone. Doing it so saves the half-sample shifts of a sum.
    """
    sd_s = scale / 100 / np.sqrt(2)
    smooth = gaussian(vertical_g, sampling_rate_hz, sd_s)
    return smooth, gaussian(smooth, sampling_rate_hz, sd_s, slope=True)


def published_contacts(
    bandpassed_g: Array, sampling_rate_hz: float, peaks: Indices, scale: float = 10
) -> tuple[Array, Array]:
    """Williams et al.: the peak of the smoothed upward acceleration, and the next peak of its slope."""
    smooth, slope = wavelet_signals(bandpassed_g, sampling_rate_hz, scale)
    step = _usual_step(peaks, sampling_rate_hz)
    tops = highest_near(smooth, peaks, step // 3, step // 3)
    initial = between_samples(smooth, tops)
    final = between_samples(slope, highest_near(slope, tops, 0, step))
    # Near an end, the wavelet would reach beyond the recording.
    reach = 2 * scale / 100 * sampling_rate_hz
    initial[(initial < reach / np.sqrt(2)) | (initial > smooth.size - reach / np.sqrt(2))] = np.nan
    final[final > smooth.size - reach] = np.nan
    return initial, final


def _loading_onsets(load: Array, flights: Indices, peaks: Indices, step: int, level: float) -> Array:
    """Where the load last rises through `level` on its way from each flight to a loaded foot."""
    onsets = np.full(peaks.size, np.nan)
    for index, (flight, peak) in enumerate(zip(flights, peaks, strict=True)):
        loaded = np.flatnonzero(load[flight : peak + 1] > _LOADED)
        start, stop = max(flight - step // 4, 0), flight + loaded[0] if loaded.size else peak
        rise = load[start : stop + 1]
        # A slow or uphill run may not unload as far as the level. Its lowest point then stands in.
        crossed = max(level, rise.min() + 0.05)
        cut_off = start == 0 and crossed > level
        below = np.flatnonzero(rise < crossed)[-1]
        if rise.min() < _NO_FLIGHT and not cut_off and below + 1 < rise.size:
            onsets[index] = start + below + (crossed - rise[below]) / (rise[below + 1] - rise[below])
    return onsets


def running_contacts(load: Array, sampling_rate_hz: float, peaks: Indices, level: float = 0.4) -> tuple[Array, Array]:
    """Where the load, in body weights, leaves flight and returns to it.

    Crossings are sought from the flights inward, so a dip after the impact peak is no take-off.
    """
    step, last = _usual_step(peaks, sampling_rate_hz), load.size - 1
    unloading = -gaussian(load, sampling_rate_hz, STEP_SD_S)
    before, after = (highest_near(unloading, peaks, *span) for span in ((3 * step // 4, 0), (0, 3 * step // 4)))
    landing, take_off = (gaussian(load, sampling_rate_hz, sd_s) for sd_s in (_LANDING_SD_S, _TAKE_OFF_SD_S))
    initial = _loading_onsets(landing, before, peaks, step, level)
    # Backward in time, a take-off is a landing.
    return initial, last - _loading_onsets(take_off[::-1], last - after, last - peaks, step, level)


def walking_contacts(load: Array, sampling_rate_hz: float, peaks: Indices) -> tuple[Array, Array]:
    """The steepest rise before each peak of the load, and the end of the next step's double support.

    Both feet together carry more than the body's weight, so the smoothed load falls through 1 as the rear one leaves.
    """
    slope, steepest = steepest_loading(load, sampling_rate_hz, peaks, _HEEL_STRIKE_SD_S)
    exact = between_samples(slope, steepest)
    initial = np.where(np.isnan(exact), steepest, exact)
    initial[steepest < 3 * IMPACT_SD_S * sampling_rate_hz] = np.nan

    excess = gaussian(load, sampling_rate_hz, STEP_SD_S) - 1
    above = np.flatnonzero((excess[:-1] > 0) & (excess[1:] <= 0))
    falls = np.append(above + excess[above] / (excess[above] - excess[above + 1]), np.inf)
    toe_off = falls[np.searchsorted(falls, peaks[1:])]
    known = is_regular(in_usual_steps(peaks)) & (toe_off - peaks[1:] < np.diff(peaks) / 2)
    return initial, np.append(np.where(known, toe_off, np.nan), np.nan)
