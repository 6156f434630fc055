"""Which intervals between gait events are not one cycle, because an event was missed or marked twice."""

from collections import deque
from statistics import median

import numpy as np

from gaitdrift.arrays import Array, Mask

_LEAP = 1.75  # no change of pace lengthens or shortens a cycle by this factor from one to the next
_ALIKE = 1.15
_REMEMBERED = 5
SLOW_STRIDE_S = 1.8


def _commonest(lengths_s: Array) -> float:
    """The length that most intervals are close to. If that is very long, half of it is preferred where common too."""
    ordered = np.sort(lengths_s)
    counts = np.searchsorted(ordered, ordered * _ALIKE, "right") - np.searchsorted(ordered, ordered / _ALIKE)
    best = counts.argmax()
    halves = np.flatnonzero((np.abs(ordered / ordered[best] - 0.5) < 0.05) & (counts >= max(3, counts[best] / 4)))
    return float(ordered[halves[counts[halves].argmax()] if ordered[best] > SLOW_STRIDE_S and halves.size else best])


def off_pace(lengths_s: Array) -> Mask:
    """Which of these successive intervals are about twice as long as the rest or more, or half as long or less.

    A moving median cannot tell, since it follows a long run of double cycles. Nor can the overall median, since the
    pace may change by as much in the course of a recording. So the pace is followed outward from a typical cycle, and
    an interval that leaps from it does not move it. An interval that is NaN is not marked.
    """
    off, known = np.zeros(lengths_s.size, dtype=bool), np.flatnonzero(lengths_s > 0)
    if known.size < 3:
        return off
    usual_s = _commonest(lengths_s[known])
    start = int(np.flatnonzero(lengths_s[known] == usual_s)[0])
    for way in (known[start:], known[start::-1]):
        recent_s = deque([usual_s] * _REMEMBERED, _REMEMBERED)
        for at, length_s in zip(way.tolist(), lengths_s[way].tolist(), strict=True):
            if 1 / _LEAP < length_s / median(recent_s) < _LEAP:
                recent_s.append(length_s)
            else:
                off[at] = True
    return off
