"""Zero-phase Butterworth filtering that leaves gaps as gaps."""

from functools import lru_cache

import numpy as np
from scipy import signal

from gaitdrift.arrays import Array, true_runs
from gaitdrift.errors import InputError

_butterworth = lru_cache(maxsize=16)(signal.butter)


def lowpass(values: Array, sampling_rate_hz: float, cutoff_hz: float, *, order: int = 5, padding: bool = True) -> Array:
    """Filter forward and backward along the last axis. The cutoff is that of each pass, uncorrected.

    Each run between NaNs is filtered alone. `padding` mirrors each end about its last sample first.
    """
    if cutoff_hz >= sampling_rate_hz / 2:
        raise InputError(
            f"the cutoff of {cutoff_hz:g} Hz is not below the Nyquist frequency, {sampling_rate_hz / 2:g} Hz "
            f"(half the sampling rate). Lower the cutoff, or check the rate."
        )
    sections = _butterworth(order, cutoff_hz, fs=sampling_rate_hz, output="sos")
    # Long enough for the filter to settle, whatever the rate; SciPy's default is a fixed number of samples.
    pad = int(np.ceil(order * sampling_rate_hz / cutoff_hz)) if padding else 0
    filtered = np.full(values.shape, np.nan)
    for index in np.ndindex(values.shape[:-1]):
        for start, stop in zip(*true_runs(np.isfinite(values[index])), strict=True):
            run = values[index][start:stop]
            filtered[index][start:stop] = signal.sosfiltfilt(sections, run, padlen=min(pad, run.size - 1))
    return filtered
