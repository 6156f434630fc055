"""The parts of each recording's level that drift could account for, as (unit, node)."""

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.order import Order
from gaitdrift.cohort.summaries import SubjectLevels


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
