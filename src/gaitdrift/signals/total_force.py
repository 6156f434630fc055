"""Steps in the force of a plate that carries both feet of a walker, and so is never unloaded."""

import numpy as np
from scipy import ndimage, signal

from gaitdrift.arrays import Array, Indices
from gaitdrift.signals.levels import busiest, smoothed

_STEP_S = (0.33, 1.3)
_RHYTHMIC = 0.5  # the force's correlation with itself a step later
_SMALLEST_SWING_N = 10.0  # standing sways by less
_FEWEST_STEPS = 4


def step_time(total_n: Array, rate_hz: float) -> float | None:
    """The usual time from one step to the next, in s. None without the rhythm of walking."""
    part = smoothed(total_n[busiest(total_n, rate_hz)], rate_hz, 0.05)
    part = part - smoothed(part, rate_hz, 3)
    if part.size < _FEWEST_STEPS * _STEP_S[0] * rate_hz or not part.std() > _SMALLEST_SWING_N:
        return None
    likeness = signal.correlate(part, part)[part.size - 1 :] / (part @ part)
    lags, _ = signal.find_peaks(likeness[: round(_STEP_S[1] * rate_hz)])
    lags = lags[lags >= _STEP_S[0] * rate_hz]
    if not lags.size or likeness[lags].max() < _RHYTHMIC:
        return None
    # Unequal feet make a stride more alike than a step.
    return float(lags[likeness[lags] > 0.6 * likeness[lags].max()][0] / rate_hz)


def foot_strikes(total_n: Array, rate_hz: float) -> Indices:
    """The samples at which a foot lands, where the total force first bends sharply upward.

    The step's own rhythm gives one anchor a step. Each step is then matched to the steps' usual shape.
    """
    if (step_s := step_time(total_n, rate_hz)) is None:
        return np.empty(0, dtype=np.intp)
    whole_n, step = smoothed(total_n, rate_hz, 0), round(step_s * rate_hz)
    band = signal.butter(2, [0.65 / step_s, 1.45 / step_s], "bandpass", fs=rate_hz, output="sos")
    rhythm_n = signal.sosfiltfilt(band, whole_n, padlen=min(2 * step, whole_n.size - 1))
    anchors, _ = signal.find_peaks(rhythm_n, height=0.15 * np.percentile(rhythm_n, 99), distance=0.6 * step)
    bend = np.pad(ndimage.gaussian_filter1d(whole_n, 0.012 * rate_hz, order=2), step)
    offsets, shifts = np.arange(-step // 2, step // 6), np.arange(-step // 8, step // 8 + 1)
    shape = np.median(bend[step + anchors[:, None] + offsets], axis=0)
    likeness = signal.correlate(bend, shape, "valid")[step + anchors[:, None] + offsets[0] + shifts]
    on_the_beat = np.exp(-((shifts / shifts.max()) ** 2))
    anchors = anchors + shifts[(likeness * on_the_beat).argmax(axis=1)]
    # The heel's impact bends it a second time, a little later and at times more sharply.
    bends, _ = signal.find_peaks(shape, height=shape.max() / 3)
    strikes = anchors + offsets[bends[0] if bends.size else shape.argmax()]
    return strikes[(strikes > 0) & (strikes < total_n.size - 1)]
