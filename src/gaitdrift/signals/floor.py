"""What a plate reads with nobody on it, and which way a load moves it from there."""

import numpy as np

from gaitdrift.arrays import Array, percentiles, true_runs
from gaitdrift.signals.aerial.curves import drift_through
from gaitdrift.signals.aerial.phases import NoUnloadedPhaseError, find_unloaded_phases
from gaitdrift.signals.aerial.spans import Spans
from gaitdrift.signals.levels import busiest, envelope, smoothed, span
from gaitdrift.signals.total_force import step_time

_FLAT = 0.03  # of the span: so near the floor, a plate counts as unloaded
_UNLOADED_SHARE = 0.2  # of the time; a swing or a flight takes more
_RIPPLE_N = 15.0
_SHORTEST_REST_S = 0.15  # the dip between two double supports is flat for less
_LEAST_AT_REST = 0.04  # of the time
_SUPPORTED = 0.25  # of its highest value: a force that stays above this carries a body throughout


def plate_floor(vertical_n: Array, rate_hz: float) -> Array | None:
    """The floor at every sample, or None if the plate is never unloaded.

    It is a spline through the flights or swings, which are known by their shape. Where those cannot be found, as
    around a lone contact, it is a line through the flat stretches at the bottom of the force.
    """
    try:
        phases = find_unloaded_phases(vertical_n, rate_hz)
        return drift_through(phases.middles, phases.means(vertical_n), vertical_n.size)
    except NoUnloadedPhaseError:
        if np.isnan(vertical_n).all():
            return None
    smooth_n = smoothed(vertical_n, rate_hz, 0.04)
    load_n = smooth_n - envelope(vertical_n, rate_hz)
    rests = Spans(*true_runs(load_n <= max(_FLAT / 2 * span(load_n), _RIPPLE_N)))
    rests = rests[rests.stop - rests.start >= _SHORTEST_REST_S * rate_hz]
    low_n, high_n = percentiles(vertical_n, [1, 99.5])
    # Slow walking on one plate is flat between its double supports, at about a body's weight.
    supported = low_n > _SUPPORTED * high_n and step_time(vertical_n, rate_hz) is not None
    if np.sum(rests.stop - rests.start) < _LEAST_AT_REST * vertical_n.size or supported:
        return None
    levels_n = [np.median(smooth_n[start:stop]) for start, stop in zip(rests.start, rests.stop, strict=True)]
    return np.interp(np.arange(vertical_n.size), rests.middles, levels_n)


def _unloaded_samples(vertical: Array, rate_hz: float) -> int:
    try:
        phases = find_unloaded_phases(vertical, rate_hz)
    except NoUnloadedPhaseError:
        return 0
    return int(np.sum(phases.stop - phases.start))


def load_sign(vertical: Array, rate_hz: float) -> int:
    """1 if a load raises the signal, and -1 if it lowers it.

    The unloaded end of the range is the flat one. Only where neither is flat is it taken to be the one nearer to zero.
    """
    part = vertical[busiest(vertical, rate_hz)]
    if np.isnan(part).all():
        return 1
    sign = -1 if percentiles(part, [1, 99]).sum() < 0 else 1
    if np.mean(np.abs(part) < _FLAT * span(part)) > _UNLOADED_SHARE:
        return sign
    # Each is moved to zero, since lone contacts are only looked for near there.
    own, turned = (_unloaded_samples(each - percentiles(each, 5), rate_hz) for each in (sign * part, -sign * part))
    return -sign if turned > 1.5 * own else sign


def braking_first(vertical: Array, horizontal: Array, rate_hz: float, *, either_way: bool = False) -> float:
    """How much more a horizontal force reads in the second half of a contact than in the first, over the load.

    A fore-aft force whose braking is negative gives about 0.1, one with the other sign -0.1, and a sideways force
    next to nothing. On a plate that carries both feet of a walker the peaks are double supports, and the order is
    the other way round. With `either_way`, each contact counts as positive.
    """
    part = busiest(vertical, rate_hz)
    load = np.nan_to_num(vertical[part] - envelope(vertical[part], rate_hz))
    loaded = smoothed(load, rate_hz, 0.02) > 0.2 * span(load)
    starts, stops = true_runs(loaded)
    whole = (starts > 0) & (stops < load.size)
    starts, stops = starts[whole], stops[whole]
    total = np.concatenate([[0], np.cumsum(np.nan_to_num(horizontal[part]))])
    half = (stops - starts) // 2
    change = (total[stops] - total[stops - half]) - (total[starts + half] - total[starts])
    impulse = sum(load[start:stop].sum() for start, stop in zip(starts, stops, strict=True))
    if not impulse:
        return 0.0
    if either_way:
        return float(np.abs(change).sum() / impulse)
    low, high = percentiles(vertical[part], [1, 99.5])
    both_feet = low > _SUPPORTED * high and plate_floor(vertical[part], rate_hz) is None
    return float(change.sum() / impulse) * (-1 if both_feet else 1)
