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
    times = np.concatenate([each.times for each in courses])
    departures = np.concatenate([each.departures for each in courses])
    counts = np.concatenate([each.counts for each in courses])
    order = np.argsort(times, kind="stable")
    return Course(times[order], departures[order], counts[order]).in_blocks(min(each.times.size for each in courses))


def mean_course(courses: Sequence[Course]) -> Course:
    """Of several recordings: up to the end of the shortest, and each about its own mean there."""
    end, cut = min(each.times[-1] for each in courses), []
    for each in courses:
        if (inside := each.times <= end).any():
            departures = each.departures[inside]
            cut.append(Course(each.times[inside], departures - departures.mean(axis=0), each.counts[inside]))
    return merged(cut)
