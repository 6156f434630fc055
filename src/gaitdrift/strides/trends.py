"""What is measured on MARS trends: their straight segments, and how stride time and length move together."""

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.scaling import Lengths
from gaitdrift.strides.series import bout_slices

COUPLING = {
    "r_raw": "correlation of stride time and length",
    "r_trend": "correlation of their trends",
    "r_residual": "correlation of their residuals",
    "tsc": "trend speed's share of the sum of squares of stride speed",
    "tsc_equation6": "RMS distance of trend speed from mean stride speed, relative to that mean",
    "cv_trend_speed_percent": "coefficient of variation of trend speed",
}


def segment_ends(is_knot: Mask, lengths: Lengths) -> tuple[Indices, Indices, Indices]:
    """The row, first sample and last sample of each segment that ends in a knot.

    The segment after a bout's last knot is left out, as in Kozłowska et al.: the end of the recording cuts it short.
    """
    rows, last = np.nonzero(is_knot)
    starts = np.cumsum([0, *lengths[:-1]])
    bout_start = starts[np.searchsorted(starts, last, side="right") - 1]
    previous = np.where(np.diff(rows, prepend=-1) == 0, np.roll(last, 1), 0)
    return rows, np.maximum(previous, bout_start), last


def normalised_segments(
    time: Array, trends: Array, ends: tuple[Indices, Indices, Indices], stride_time: float, mean: float
) -> tuple[Array, Array]:
    """Each segment's duration in mean stride times, and its slope as a fraction of the parameter's mean per stride."""
    rows, first, last = ends
    time = np.broadcast_to(time, trends.shape)
    durations = (time[rows, last] - time[rows, first]) / stride_time
    return durations, (trends[rows, last] - trends[rows, first]) / (abs(mean) or np.nan) / durations


def _correlation(a: Array, b: Array, lengths: Lengths) -> Array:
    """Pearson's r of each row within bouts; NaN if either is flat, as a trend without knots is."""
    centred = []
    for rows in (a, b):
        about = np.hstack([rows[:, bout] - rows[:, bout].mean(axis=1, keepdims=True) for bout in bout_slices(lengths)])
        size = np.linalg.norm(about, axis=1, keepdims=True)
        centred.append(about / np.where(size > 1e-12 * np.linalg.norm(rows, axis=1, keepdims=True), size, np.nan))
    return (centred[0] * centred[1]).sum(axis=1)


def speed_is_fixed(time_s: Array, length_m: Array) -> bool:
    """Whether stride length is just stride time times one speed, so that their coupling says nothing."""
    return bool(np.allclose(length_m * time_s.mean(), time_s * length_m.mean(), rtol=1e-6, atol=0))


def coupling(time_s: Array, length_m: Array, time_trend_s: Array, length_trend_m: Array, lengths: Lengths) -> Array:
    """The measures of `COUPLING`, as (row, measure), for rows of stride time and length and their trends."""
    with np.errstate(divide="ignore", invalid="ignore"):
        speed, trend_speed = length_m / time_s, length_trend_m / time_trend_s
        mean = speed.mean(axis=1, keepdims=True)
        departure = ((trend_speed - mean) ** 2).mean(axis=1)
        measures = [
            _correlation(time_s, length_m, lengths),
            _correlation(time_trend_s, length_trend_m, lengths),
            _correlation(time_s - time_trend_s, length_m - length_trend_m, lengths),
            departure / speed.var(axis=1),
            np.sqrt(departure) / mean[:, 0],
            100 * trend_speed.std(axis=1, ddof=1) / trend_speed.mean(axis=1),
        ]
    return np.column_stack(measures)
