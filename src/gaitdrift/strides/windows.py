"""Exponents in windows of growing length."""

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.strides.estimators import ESTIMATORS, Estimators

WINDOWS = range(40, 261, 20)  # strides; Kozłowska et al. 2020, Figures 6 and 7
COLUMNS = ("window_strides", *ESTIMATORS)


def window_exponents(rows: Array) -> Array:
    """`COLUMNS` for each whole window of each row. Windows run from the start and do not overlap."""
    parts = [np.empty((0, len(COLUMNS)))]
    for window in WINDOWS:
        if count := rows.shape[1] // window:
            cut = rows[:, : count * window].reshape(-1, window)
            parts.append(np.column_stack([np.full(len(cut), window), Estimators().apply_all(cut, (window,))]))
    return np.vstack(parts)


def window_table(rows: Array) -> pd.DataFrame:
    return pd.DataFrame(window_exponents(rows), columns=list(COLUMNS))
