"""How a series of cycles goes in time, in few enough blocks to keep for a whole cohort."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array

MOST_BLOCKS = 120


@dataclass(frozen=True)
class Course:
    """Means of consecutive cycles, less the mean of all."""

    times: Array  # (block,)
    departures: Array  # (block, node)
    counts: Array  # (block,), of cycles

    def in_blocks(self, blocks: int) -> "Course":
        if blocks >= self.times.size:
            return self
        starts = np.arange(blocks) * self.times.size // blocks
        counts = np.add.reduceat(self.counts, starts)
        times = np.add.reduceat(self.times * self.counts, starts) / counts
        return Course(times, np.add.reduceat(self.departures * self.counts[:, None], starts) / counts[:, None], counts)


def course_of(times: Array, departures: Array) -> Course:
    return Course(times, departures, np.ones(times.size)).in_blocks(MOST_BLOCKS)


def merged(courses: Sequence[Course]) -> Course:
    """Of both feet, or of several trials: as fine as the coarsest."""
    times, departures, counts = (
        np.concatenate(part) for part in zip(*(vars(c).values() for c in courses), strict=True)
    )
    order = np.argsort(times, kind="stable")
    return Course(times[order], departures[order], counts[order]).in_blocks(min(each.times.size for each in courses))
