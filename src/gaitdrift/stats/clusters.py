"""Regions where a t curve passes its threshold, and whether two sets of them tell the same story."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, true_runs


@dataclass(frozen=True)
class Cluster:
    """A significant region, in % of the cycle."""

    start_percent: float
    end_percent: float
    sign: int
    p: float = float("nan")


def find_clusters(t: Array, threshold: float) -> list[Cluster]:
    """Regions where |t| is above the threshold, with their ends interpolated between nodes. NaN ends a region."""

    def crossing(height: Array, inside: int, outside: int) -> float:
        node = float(inside)
        if 0 <= outside < t.size and np.isfinite(height[outside]):
            node += (outside - inside) * (height[inside] - threshold) / (height[inside] - height[outside])
        return float(100 * node / max(t.size - 1, 1))

    clusters = [
        Cluster(crossing(sign * t, start, start - 1), crossing(sign * t, stop - 1, stop), sign)
        for sign in (1, -1)
        for start, stop in zip(*true_runs(sign * t > threshold), strict=True)
    ]
    return sorted(clusters, key=lambda cluster: cluster.start_percent)


def regions_differ(one: Sequence[Cluster], other: Sequence[Cluster], tolerance_percent: float = 5.0) -> bool:
    """Whether a cluster of either set has none of its sign in the other that overlaps it or is within the tolerance.

    This rule is gaitdrift's. Pataky & Rao judged "regional interpretation" by eye.
    """

    def near(a: Cluster, b: Cluster) -> bool:
        gap = max(a.start_percent, b.start_percent) - min(a.end_percent, b.end_percent)
        return a.sign == b.sign and gap <= tolerance_percent

    return any(not any(near(a, b) for b in second) for first, second in ((one, other), (other, one)) for a in first)
