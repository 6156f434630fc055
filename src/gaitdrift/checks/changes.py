"""Whether a variant changed a conclusion, for many runs at once: `clusters.regions_differ` without its loops."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask, true_runs
from gaitdrift.stats.random_fields import TField

_APART_PERCENT = 1000.0


@dataclass(frozen=True)
class Regions:
    """The significant regions of all runs, laid along one axis so that they can be matched without a loop.

    Each run and sign has its own stretch of the axis, far enough from the next that no match crosses over.
    """

    runs: int
    run: Indices
    start_percent: Array
    end_percent: Array

    @property
    def rejected(self) -> Mask:
        return np.bincount(self.run, minlength=self.runs) > 0


def significant_regions(curves: TField, alpha: float) -> Regions:
    """The clusters of (run, node) t curves, with their ends interpolated."""
    runs, nodes = curves.t.shape
    t, threshold = np.where(curves.kept, curves.t, np.nan), curves.threshold(alpha)[:, None]
    excess = np.full((runs, 2, nodes + 1), np.nan)
    excess[:, 0, :-1], excess[:, 1, :-1] = t - threshold, -threshold - t
    flat = excess.ravel()
    starts, stops = true_runs(flat > 0)

    def crossing(inside: Indices, step: int) -> Array:
        stretch, node = np.divmod(inside, nodes + 1)
        beyond = np.nan_to_num(flat[inside] / (flat[inside] - flat[inside + step]))
        return stretch * _APART_PERCENT + (node + step * beyond) * 100 / (nodes - 1)

    return Regions(runs, starts // (2 * (nodes + 1)), crossing(starts, -1), crossing(stops - 1, 1))


def regions_changed(one: Regions, other: Regions, tolerance_percent: float) -> Mask:
    """For each run, whether either result has a significant region with no match of the same sign in the other."""
    changed, reach = np.zeros(one.runs, dtype=bool), min(tolerance_percent, 100)
    for these, those in ((one, other), (other, one)):
        nearest = np.searchsorted(those.end_percent, these.start_percent - reach)
        alone = np.append(those.start_percent, np.inf)[nearest] > these.end_percent + reach
        changed[these.run[alone]] = True
    return changed
