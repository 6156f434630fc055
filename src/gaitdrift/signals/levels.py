"""Quick looks at a signal, whatever its zero."""

import numpy as np
from scipy import ndimage

from gaitdrift.arrays import Array, percentiles

_ENVELOPE_S = 5.0  # longer than any contact
_EXCERPT_S = 30.0


def span(series: Array) -> float:
    """How far a signal swings, its rarest values aside."""
    low, high = percentiles(series, [0.5, 99.5])
    return float(high - low) if np.isfinite(low) else 0.0


def smoothed(series: Array, rate_hz: float, width_s: float) -> Array:
    """A moving mean, with gaps bridged."""
    known = np.isfinite(series)
    if known.any() and not known.all():
        series = np.interp(np.arange(series.size), np.flatnonzero(known), series[known])
    return ndimage.uniform_filter1d(series, round(width_s * rate_hz) | 1, mode="nearest")


def envelope(vertical: Array, rate_hz: float) -> Array:
    """A quick, rough floor: the lowest force of the seconds around each sample."""
    width = round(_ENVELOPE_S * rate_hz) | 1
    lowest = ndimage.minimum_filter1d(smoothed(vertical, rate_hz, 0.04), width, mode="reflect")
    return ndimage.maximum_filter1d(lowest, width, mode="reflect")


def busiest(series: Array, rate_hz: float) -> slice:
    """The half minute in which a signal varies most, which is enough to tell what it is."""
    length = round(_EXCERPT_S * rate_hz)
    parts = [slice(start, start + length) for start in range(0, max(series.size - length, 0) + 1, length)]
    return max(parts, key=lambda part: np.nan_to_num(series[part]).std())
