"""Array types and small operations shared by the numerics."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import median_filter

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def true_runs(mask: Mask) -> tuple[Indices, Indices]:
    """The start and the stop (exclusive) of each run of True."""
    padded = np.zeros(len(mask) + 2, dtype=bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges[::2], edges[1::2]


def node_means(curves: Array) -> Array:
    """Along the last axis. As a matrix product, this is several times faster than `mean`."""
    return curves @ np.ones(curves.shape[-1]) / curves.shape[-1]


def percentiles(values: Array, percent: Any) -> Any:
    """`np.nanpercentile` of a series, without its overhead. Infinities are left out too, and no values give NaN."""
    ordered = np.sort(values[np.isfinite(values)])
    if not ordered.size:
        return np.full(np.shape(percent), np.nan)
    below, share = np.divmod(np.multiply(percent, ordered.size - 1), 100)
    low, high = (ordered.take(below.astype(np.intp) + step, mode="clip") for step in (0, 1))
    return low + (high - low) * (share / 100)


def stacked(arrays: Sequence[Any], fill: Any = np.nan, axis: int = 0) -> Any:
    """Stack arrays that differ in their number of cycles, along `axis`, by padding the shorter ones."""
    shape = list(np.shape(arrays[0]))
    shape[axis] = max(np.shape(array)[axis] for array in arrays)
    result = np.full([len(arrays), *shape], fill, dtype=object if isinstance(fill, str) else None)
    for target, array in zip(result, arrays, strict=True):
        target[tuple(slice(length) for length in np.shape(array))] = array
    return result


def moving_median(values: Array, size: int) -> Array:
    """With mirrored ends. SciPy's own mirror gives wrong medians for a series of half the window."""
    if not values.size:
        return values
    return median_filter(np.pad(values, size, "reflect"), size, mode="nearest")[size:-size]


def groups_of(columns: Sequence[np.ndarray]) -> list[Indices]:
    """The rows that agree in all these columns, in the order of their first appearance."""
    codes = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        own, levels = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(levels) + own)[0]
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]) if codes.size else []
