"""The parts of each recording's level that drift could account for, as (unit, node)."""

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.order import Order
from gaitdrift.cohort.summaries import SubjectLevels

_TAUS = np.geomspace(1 / 40, 1 / 2, 12)  # in lengths of a usual recording


def _centred(columns: Array, known: Mask) -> Array:
    """(unit, block, column) less each unit's mean over its known blocks, and zero at the others."""
    columns = np.where(known[..., None], columns, 0)
    return (columns - columns.sum(axis=1, keepdims=True) / known.sum(axis=1).clip(1)[:, None, None]) * known[..., None]


def _sizes(shapes: Array, values: Array) -> Array:
    """How much of each of (unit, block, shape) is in (unit, block, node) values, where either has one column."""
    squares = np.sum(shapes**2, axis=1)
    return np.sum(shapes * values, axis=1) / np.where(squares > 0, squares, np.nan)


class Exponentials:
    """Each unit's time course, fitted with an exponential of each of several time constants."""

    def __init__(self, levels: SubjectLevels) -> None:
        self._known, since = np.isfinite(levels.course_times), levels.course_times - levels.start[:, None]
        # A change that is over within a step of the course would be fitted to its first value alone.
        shortest = 1.5 * np.nanmedian(np.diff(levels.course_times, axis=1))
        taus = np.nanmedian(levels.end - levels.start) * _TAUS
        self._values, self._line = _centred(levels.course, self._known), _centred(since[..., None], self._known)
        self._left = np.exp(-since[..., None] / taus[taus >= min(shortest, taus[-2])])
        self._shapes = _centred(self._left, self._known)

    def beyond_a_line(self, node: int) -> Array:
        """(unit, time constant): the size of each exponential in what a line leaves."""
        curved = self._shapes - self._line * np.nan_to_num(_sizes(self._line, self._shapes))[:, None]
        return _sizes(curved, self._values[..., [node]])

    def explained(self, node: int) -> Array:
        """(unit, time constant): each exponential's size, on a scale on which the largest fits best."""
        return _sizes(self._shapes, self._values[..., [node]]) * np.sqrt(np.mean(self._shapes**2, axis=(0, 1)))

    def built_up(self, tau: int) -> Array:
        """As `built_up`, along the exponential with this index."""
        mean_left = np.nansum(self._left[..., tau], axis=1) / self._known.sum(axis=1).clip(1)
        return -_sizes(self._shapes[..., [tau]], self._values) * (1 - mean_left)[:, None]


def built_up(levels: SubjectLevels) -> Array:
    """What a recording's own line adds between its first cycle and its middle."""
    return levels.variants["slope"] * (levels.end - levels.start)[:, None] / 2


def has_session_clock(order: Order, levels: SubjectLevels) -> bool:
    return order.starts_s is not None and levels.time_units == "s"


def _middles(design: Design, order: Order, levels: SubjectLevels) -> Array:
    """When each unit was half over. Without start times, recordings are taken to follow each other without a pause."""
    if order.starts_s is not None and has_session_clock(order, levels):
        return order.starts_s + (levels.start + levels.end) / 2
    spans = np.nan_to_num(levels.end - levels.start, nan=np.nanmedian(levels.end - levels.start))
    lengths = np.zeros((len(design.subjects), len(order.periods)))
    np.maximum.at(lengths, design.subject_of, (order.shares > 0) * spans[:, None])
    middles = np.cumsum(lengths, axis=1) - lengths / 2
    return np.sum(order.shares * middles[design.subject_of], axis=1)


def _subjects_mean(design: Design, values: Array, weights: Array) -> Array:
    """For each unit, the weighted mean of its subject's (unit, node) values."""
    known = np.isfinite(values[:, 0] * weights)
    same = np.equal.outer(design.subject_of, design.subject_of) * np.where(known, weights, 0)
    totals = same.sum(axis=1, keepdims=True)
    return same @ np.nan_to_num(values) / np.where(totals > 0, totals, np.nan)


def carried_on(design: Design, order: Order, levels: SubjectLevels) -> Array:
    """What each subject's drift within the recordings would add if it ran on from one recording to the next."""
    # A slope's precision grows with the number of its cycles and with the square of their span.
    slopes = _subjects_mean(design, levels.variants["slope"], levels.cycles * (levels.end - levels.start) ** 2)
    middles = _middles(design, order, levels)[:, None]
    return slopes * (middles - _subjects_mean(design, middles, np.ones(len(middles))))
