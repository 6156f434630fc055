"""Checks on a series that a caller hands to an estimator."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError

_ROUNDING = 1e-12  # a range this small beside the values is rounding error


def is_constant(lowest: float, highest: float) -> bool:
    """Whether values between these extremes differ by rounding at most."""
    return highest - lowest <= _ROUNDING * max(abs(lowest), abs(highest))


def checked_series(values: ArrayLike, place: str, fewest: int, *, may_have_gaps: bool = False) -> Array:
    """A float copy of one finite, varying series of at least `fewest` values. `place` opens any message."""
    try:
        given = np.asanyarray(values)
        if given.dtype.kind in "cmM":
            raise TypeError(f"it holds {given.dtype}")
        series = np.array(given.astype(float).filled(np.nan) if np.ma.isMA(given) else given, dtype=float, order="C")  # type: ignore[attr-defined]
    except (TypeError, ValueError) as error:
        raise InputError(f"{place} is not a series of real numbers ({error}).") from None
    if series.ndim != 1:
        if series.size not in series.shape:
            raise InputError(f"{place} has shape {series.shape}. Pass one series at a time.")
        series = series.ravel()
    if may_have_gaps:
        checked_series(series[~np.isnan(series)], place, fewest)
        return series
    if series.size < fewest:
        raise InputError(f"{place} is too short: it has {series.size} values, and at least {fewest} are needed.")
    lowest, highest = float(series.min()), float(series.max())
    if not math.isfinite(highest - lowest):
        bad = np.flatnonzero(~np.isfinite(series))
        where = f"{bad.size} NaN or infinite values, the first at index {bad[0]}" if bad.size else "too wide a range"
        raise InputError(f"{place} has {where}. Remove or replace them first.")
    if is_constant(lowest, highest):
        raise InputError(f"{place} is constant, so there is nothing to estimate.")
    return series
