"""Array types and small operations shared by the numerics."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def true_runs(mask: Mask) -> tuple[Indices, Indices]:
    """The start and the stop (exclusive) of each run of True."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return edges[::2], edges[1::2]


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
