"""Which nodes of some (curve, node) arrays vary enough to be tested."""

import numpy as np

from gaitdrift.arrays import Array, Mask, percentiles
from gaitdrift.stats.trends import fit_line

# A node is flat if its SD is this small beside the curve's 90th percentile, or beside a neighbour's.
_FLAT_BESIDE_CURVE = 0.005
_FLAT_BESIDE_NEIGHBOUR = 0.05


def varying_nodes(curves: Array, *, magnitude: float | None = None) -> Mask:
    """Nodes with real variance. spm1d fails on a node with none, and misjudges smoothness at one with almost none.

    For residuals, `magnitude` is the size of the values that they came from, below which all is rounding.
    """
    sd = curves.std(axis=0)
    padded = np.concatenate([[0], sd, [0]])
    rounding = 1e-11 * (np.abs(curves).max() if magnitude is None else magnitude)
    floor = max(_FLAT_BESIDE_CURVE * float(percentiles(sd, 90)), rounding)
    return (sd > floor) & (sd > _FLAT_BESIDE_NEIGHBOUR * np.maximum(padded[:-2], padded[2:]))


def varying_about_lines(times_s: Array, curves: Array) -> Mask:
    """Nodes that still vary once each has lost its line in time."""
    return varying_nodes(fit_line(times_s, curves).residuals, magnitude=np.abs(curves).max())
