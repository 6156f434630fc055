"""An unloaded plate should read zero, so what it reads is drift (Alcantara 2019)."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.signals.aerial.curves import METHODS, drift_through
from gaitdrift.signals.aerial.phases import NoUnloadedPhaseError, find_unloaded_phases

__all__ = ["NoUnloadedPhaseError", "aerial_drift"]

LOWEST_RATE_HZ = 50.0  # below this a flight has too few samples to show that it is flat


def _series(force: ArrayLike) -> Array:
    try:
        given = np.asanyarray(force)
        if given.dtype.kind in "cmM":
            raise TypeError(f"it holds {given.dtype}")
        series: Array = np.asarray(np.ma.filled(given.astype(float, copy=False), np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"force: not a series of numbers ({error}).") from None
    if series.ndim != 1:
        raise InputError(f"force: its shape is {series.shape}. Pass one plate's vertical force, in one dimension.")
    return series


def aerial_drift(force: ArrayLike, sampling_rate_hz: float, method: str = "spline") -> Array:
    """The drift in one plate's vertical force, at every sample. Subtract it to correct the force.

    `force` is best unfiltered, with load positive and gaps as NaN. It needs phases without load: the flights of
    running, or a belt's swings in split-belt walking. They are found by their shape, so no threshold is set.

    `method` is "spline", a cubic spline through the mid-aerial values, or "stepwise", which gives each step the mean
    of the phases before and after it. The drift is finite everywhere, but far from any unloaded phase it is a guess:
    bridged within the recording, and held beyond the first and the last phase.

    Raises `NoUnloadedPhaseError`, a `ValueError`, if the plate is never unloaded between steps.
    """
    if method not in METHODS:
        raise InputError(f'method: there is no "{method}". {did_you_mean(str(method), METHODS)}')
    rate_hz = np.asarray(sampling_rate_hz).item() if np.size(sampling_rate_hz) == 1 else None
    if not isinstance(rate_hz, Real) or not LOWEST_RATE_HZ <= float(rate_hz) < math.inf:
        raise InputError(
            f"sampling_rate_hz: {sampling_rate_hz!r} will not do. Give it in Hz, {LOWEST_RATE_HZ:g} or more."
        )
    series = _series(force)
    phases = find_unloaded_phases(series, float(rate_hz))
    return drift_through(phases.middles, phases.means(series), series.size, method)
