"""Whether two plates or sensors carry the same foot, so that only their sum is a foot's force."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from gaitdrift.arrays import Array, Mask, true_runs
from gaitdrift.signals.levels import busiest, envelope, smoothed, span
from gaitdrift.signals.total_force import step_time

_LOADED = 0.04  # of the two together at their highest
_LONGEST_RUNNING_CONTACT_S, _LONGEST_CONTACT_S = 0.42, 3.0
_TOGETHER = 0.6  # of the time that either is loaded; a double support takes less
_SHARE = 0.08  # of a step's impulse
_SHARED_STEPS = 0.15  # fewer are left to be flagged as crossovers


def _contacts(loaded: Mask, rate_hz: float) -> list[slice]:
    return [slice(start, stop) for start, stop in zip(*true_runs(loaded), strict=True) if stop - start > 0.08 * rate_hz]


def share_a_foot(first: Array, second: Array, rate_hz: float) -> bool:
    """True of corner sensors, of belts whose seam is run on, and of a treadmill's front and rear plates."""
    part = busiest(first + second, rate_hz)
    loads = [smoothed(each[part], rate_hz, 0.02) - envelope(each[part], rate_hz) for each in (first, second)]
    total = loads[0] + loads[1]
    loaded = [each > _LOADED * span(total) for each in loads]
    contacts = _contacts(loaded[0] | loaded[1], rate_hz)
    if not contacts:
        return False
    contact_s = np.median([each.stop - each.start for each in contacts]) / rate_hz
    if contact_s < _LONGEST_RUNNING_CONTACT_S:  # a runner never stands on two feet
        shares = np.array([loads[0][each].sum() / total[each].sum() for each in contacts])
        return bool(np.mean(np.minimum(shares, 1 - shares) > _SHARE) > _SHARED_STEPS)
    if contact_s < _LONGEST_CONTACT_S:
        return bool(np.sum(loaded[0] & loaded[1]) > _TOGETHER * np.sum(loaded[0] | loaded[1]))
    # A walker's belts are each loaded once a stride, and front and rear plates once a step.
    step_s = step_time(first[part] + second[part], rate_hz)
    starts = [[each.start for each in _contacts(own, rate_hz)] for own in loaded]
    if step_s is None or min(map(len, starts)) < 4:
        return False
    return all(np.median(np.diff(each)) / rate_hz < 1.3 * step_s for each in starts)


def groups_sharing(verticals: Mapping[str, Array], rate_hz: float) -> list[list[str]]:
    """The labels, in groups that belong together. Load is positive."""
    groups = [[label] for label in verticals]
    for first, second in combinations(verticals, 2):
        one, other = (next(group for group in groups if label in group) for label in (first, second))
        if one is not other and share_a_foot(verticals[first], verticals[second], rate_hz):
            one += other
            groups.remove(other)
    return groups


def is_sum(total: Array, parts: list[Array]) -> bool:
    """Whether a signal is the sum of some others, to within their rounding."""
    return len(parts) > 1 and span(total - sum(parts)) < 0.02 * span(total)


def count_contacts(vertical: Array, rate_hz: float) -> int:
    """Roughly, and whatever the floor."""
    load = smoothed(vertical, rate_hz, 0.02) - envelope(vertical, rate_hz)
    return len(_contacts(load > 0.2 * span(load), rate_hz))
