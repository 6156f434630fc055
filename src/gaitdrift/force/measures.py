"""What is measured on each stance's force."""

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.cycles.measures import Measure


def _impulse(force_n: Array, durations_s: Array) -> Array:
    return np.trapezoid(force_n, axis=1) * durations_s / (force_n.shape[1] - 1)


_PEAK = Measure("peak", "peak {} force", "{}", lambda force_n, _: force_n.max(axis=1))
_TROUGH = Measure("trough", "lowest {} force", "{}", lambda force_n, _: force_n.min(axis=1))
_IMPULSE = Measure("impulse", "{} impulse", "{} s", _impulse)

BY_COMPONENT = {
    "anteroposterior": (_PEAK, _TROUGH, _IMPULSE),
    "vertical": (_PEAK, _IMPULSE),
    "mediolateral": (_PEAK, _TROUGH, _IMPULSE),
}
