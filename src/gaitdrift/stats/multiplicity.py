"""Correct p values for the number of tests in their family."""

import numpy as np

from gaitdrift.arrays import Array


def holm(p: Array) -> Array:
    """Holm's adjusted p values. A NaN stays NaN, and does not count as a test."""
    order = np.argsort(p)[: np.isfinite(p).sum()]
    adjusted = np.full(p.size, np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(order.size, 0, -1)), 1)
    return adjusted


def simes(p: Array) -> Array:
    """One p value for the hypothesis that all along the last axis hold, though their tests may be correlated."""
    count = p.shape[-1]
    return np.min(np.sort(p, axis=-1) * count / np.arange(1, count + 1), axis=-1)


def permutation_maximum(statistics: Array) -> Array:
    """Westfall and Young's adjusted p values, from (test, arrangement) statistics whose first column is the data's.

    Each test's logarithm is first scaled by its own spread over the arrangements, so that curves and numbers compare.
    """
    logarithms = np.log(np.maximum(statistics, 1e-300))
    middle, high = np.percentile(logarithms, [50, 90], axis=1, keepdims=True)
    scaled = (logarithms - middle) / np.maximum(high - middle, 1e-9)
    return np.mean(scaled.max(axis=0) >= scaled[:, :1] - 1e-9, axis=1)
