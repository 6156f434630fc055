"""Exponents in windows of growing length."""

from collections.abc import Iterator

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.stats.estimators import ESTIMATORS, Estimators

WINDOWS = range(40, 261, 20)  # strides; Kozłowska et al. 2020, Figures 6 and 7
COLUMNS = ("window_strides", *ESTIMATORS)


def cut_windows(rows: Array) -> Iterator[Array]:
    """For each length that fits, all rows' whole windows. They run from the start and do not overlap."""
    for window in WINDOWS:
        if count := rows.shape[1] // window:
            yield rows[:, : count * window].reshape(-1, window)


def window_exponents(rows: Array) -> Array:
    """`COLUMNS` for each window."""
    parts = [np.empty((0, len(COLUMNS)))]
    for cut in cut_windows(rows):
        count, window = cut.shape
        parts.append(np.column_stack([np.full(count, window), Estimators().apply_all(cut, (window,))]))
    return np.vstack(parts)
