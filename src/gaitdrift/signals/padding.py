"""Curves of unequal length, as the rows of one array that is padded with NaN."""

from collections.abc import Callable, Sequence

import numpy as np

from gaitdrift.arrays import Array, Indices


def stack(rows: Sequence[Array]) -> Array:
    """Curves, or blocks of them, one below the other."""
    blocks = [np.atleast_2d(row) for row in rows]
    width = max(block.shape[1] for block in blocks)
    return np.vstack(
        [np.pad(b.astype(float), [(0, 0), (0, width - b.shape[1])], constant_values=np.nan) for b in blocks]
    )


def lengths_of(curves: Array) -> Indices:
    """The number of samples up to each row's last finite one."""
    return np.max(np.isfinite(curves) * np.arange(1, curves.shape[1] + 1), axis=1, initial=0)


def left_justified(curves: Array) -> Array:
    """Start each row at its first finite sample. Infinities become NaN."""
    result = np.where(np.isfinite(curves), curves, np.nan)
    for row in np.flatnonzero(np.isnan(result[:, :1])):
        result[row] = np.roll(result[row], -np.argmax(np.isfinite(result[row])))
    return result


def by_length(curves: Array, transform: Callable[[Array], Array], width: int | None = None) -> Array:
    """Apply `transform` to all rows of one length at once, without their padding. Empty rows stay empty."""
    lengths = lengths_of(curves)
    result = np.full((len(curves), width or curves.shape[1]), np.nan)
    for length in np.unique(lengths[lengths > 0]):
        rows = lengths == length
        result[rows, : width or length] = transform(curves[rows, :length])
    return result
