"""Find outlying samples in sliding windows, and fill the holes that they leave."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import CubicSpline, PchipInterpolator

from gaitdrift.arrays import Array, Mask
from gaitdrift.signals.padding import lengths_of

# Each method's threshold and window, as the Giessen report chose them for knee angles in degrees at 250 Hz.
DEFAULTS = {"slope": (7.2, 3), "iqr": (2.3, 8), "zscore": (2.2, 11), "mad": (7.7, 6)}
_LEAST_SCALE = 0.2  # a step of 36 degrees is a spike however short the curve
_VALUES_AT_ONCE = 1_000_000


def scaled_defaults(method: str, scale: float) -> tuple[float, int]:
    """The default threshold and window for a curve that is `scale` times the usual length.

    Neither is ever made smaller. Noise is no smaller in a longer curve, and a window needs enough samples.
    """
    threshold, window = DEFAULTS[method]
    if method == "slope":
        threshold /= min(max(scale, _LEAST_SCALE), 1)
    return threshold, round(window * max(scale, 1))


def _steep(windows: Array, threshold: float) -> Mask:
    steep = (np.abs(np.diff(windows)) > threshold).any(axis=-1, keepdims=True)
    return np.broadcast_to(steep, windows.shape)


def _hazen(windows: Array, *fractions: float) -> list[Array]:
    """MATLAB's percentiles. One sort is several times quicker than `np.percentile` on many short windows."""
    ordered, size = np.sort(windows), windows.shape[-1]
    ordered[np.isnan(ordered[..., -1])] = np.nan
    ranks = np.clip(np.array(fractions) * size - 0.5, 0, size - 1)
    ends = [(ordered[..., [int(rank)]], ordered[..., [int(np.ceil(rank))]], rank % 1) for rank in ranks]
    return [low + part * (high - low) for low, high, part in ends]


def _exceeds(distance: Array, limit: Array, level: Array) -> Mask:
    # In a flat window the limit is zero, and rounding alone would pass it.
    return distance > limit + 1e-12 * np.abs(level)


def _beyond_quartiles(windows: Array, threshold: float) -> Mask:
    low, high = _hazen(windows, 0.25, 0.75)
    return _exceeds(np.maximum(low - windows, windows - high), threshold * (high - low), high)


def _far_from_mean(windows: Array, threshold: float) -> Mask:
    mean = windows.mean(axis=-1, keepdims=True)
    return _exceeds(np.abs(windows - mean), threshold * windows.std(axis=-1, ddof=1, keepdims=True), mean)


def _far_from_median(windows: Array, threshold: float) -> Mask:
    [median] = _hazen(windows, 0.5)
    distance = np.abs(windows - median)
    return _exceeds(distance, threshold * _hazen(distance, 0.5)[0], median)


_TESTS: dict[str, Callable[[Array, float], Mask]] = {
    "slope": _steep,
    "iqr": _beyond_quartiles,
    "zscore": _far_from_mean,
    "mad": _far_from_median,
}


def find_outliers(
    curves: Array, method: str = "slope", *, threshold: float | None = None, window: int | None = None
) -> Mask:
    """Mark each sample of (curve, sample) that any window holding it calls an outlier.

    `slope` marks a whole window that has a step, up or down, above the threshold. Every window sees the samples as
    they came, so the result does not depend on the direction of the scan. The other methods skip windows with a gap.
    """
    found = np.zeros(curves.shape, dtype=bool)
    if method == "none":
        return found
    threshold, window = threshold or DEFAULTS[method][0], window or DEFAULTS[method][1]
    starts = curves.shape[1] - window + 1
    if starts < 1:
        return found
    step = max(1, _VALUES_AT_ONCE // (starts * window))
    for first in range(0, len(curves), step):
        rows = slice(first, first + step)
        inside = np.arange(starts) + window <= lengths_of(curves[rows])[:, None]
        marks = _TESTS[method](sliding_window_view(curves[rows], window, axis=1), threshold)
        for offset in range(window):
            found[rows, offset : offset + starts] |= marks[..., offset] & inside
    return found & np.isfinite(curves)


def fill_gaps(curve: Array, method: str = "linear", constant: float = 0.0) -> Array:
    """Fill the NaNs of one curve from its other samples, of which there must be two.

    A gap at either end holds the nearest value, since an extrapolated cubic can run far off. `nearest` takes the
    later of two equally near samples.
    """
    missing = np.isnan(curve)
    known, filled = np.flatnonzero(~missing), curve.copy()
    at = np.clip(np.flatnonzero(missing), known[0], known[-1])
    if method == "constant":
        filled[missing] = constant
    elif method == "linear":
        filled[missing] = np.interp(at, known, curve[known])
    elif method == "nearest":
        filled[missing] = curve[known[np.searchsorted((known[:-1] + known[1:]) / 2, at, side="right")]]
    else:
        filled[missing] = {"spline": CubicSpline, "pchip": PchipInterpolator}[method](known, curve[known])(at)
    return filled
