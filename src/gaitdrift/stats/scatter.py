"""Whether the scatter from one cycle to the next changes over a series."""

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.stats.trends import fit_line

FEWEST_CYCLES = 12


def scatter_change(values: Array) -> tuple[float, float]:
    """The logarithm of the second half's scatter over the first half's, and its standard error, for (cycle, node).

    Scatter is the mean size of the step from one cycle to the next, to which a smooth time course adds next to nothing.
    """
    if len(values) < FEWEST_CYCLES:
        return np.nan, np.nan
    steps = np.abs(np.diff(values, axis=0)).mean(axis=1)
    if steps.mean() <= 1e-9 * np.abs(values).max():
        return np.nan, np.nan
    # A line through all steps tells the two halves apart more surely than their plain means do.
    line = fit_line(np.linspace(-2, 2, steps.size), steps / steps.mean())
    slope, left = float(np.clip(line.slope, -0.95, 0.95)), line.residuals
    # Neighbouring steps share a cycle, so they are correlated.
    variance = (left @ left + 2 * max(float(left[1:] @ left[:-1]), 0)) / line.df
    return float(np.log((1 + slope) / (1 - slope))), float(2 * np.sqrt(variance / line.spread) / (1 - slope**2))
