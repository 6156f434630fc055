"""Whether the scatter from one cycle to the next changes over a series."""

import numpy as np

from gaitdrift.arrays import Array

FEWEST_CYCLES = 12


def scatter_change(values: Array) -> tuple[float, float]:
    """The logarithm of the second half's scatter over the first half's, and its standard error, for (cycle, node).

    Scatter is the mean size of the step from one cycle to the next, to which a smooth time course adds next to nothing.
    """
    if len(values) < FEWEST_CYCLES:
        return np.nan, np.nan
    steps = np.abs(np.diff(values, axis=0)).mean(axis=1)
    halves = np.array([steps[: steps.size // 2], steps[-(steps.size // 2) :]])
    means = halves.mean(axis=1, keepdims=True)
    if means.min() <= 1e-9 * np.abs(values).max():
        return np.nan, np.nan
    relative = halves / means - 1
    # Neighbouring steps share a cycle, so they are correlated.
    variance = np.sum(relative**2) + 2 * max(np.sum(relative[:, 1:] * relative[:, :-1]), 0)
    return float(np.log(means[1, 0] / means[0, 0])), float(np.sqrt(variance / halves.shape[1] / (halves.shape[1] - 2)))
