"""The peaks and slopes of a stance's vertical force. Curves are (stance, node), from contact to lift-off."""

import numpy as np
from scipy import ndimage
from scipy.constants import g
from scipy.integrate import cumulative_trapezoid

from gaitdrift.arrays import Array, Indices
from gaitdrift.signals.stances import Stances

_NODES = 301  # under a millisecond apart in running
_BEFORE_CONTACT = 0.15  # of the stance: long enough to average a filter's ripple, and shorter than a runner's flight
_ONSET = 0.01  # of the stance's highest force
_IMPACT_ENDS = 0.3  # of stance; the active peak comes at 0.35 to 0.5
_LOWEST_IMPACT, _LOWEST_ACTIVE = 0.25, 0.5  # of the stance's highest force
_USUAL_IMPACT_AT = 0.13  # of stance (Willy et al. 2008)
_RISE = (0.2, 0.8)  # of the peak (Milner et al. 2006)


def finely(force_n: Array, stances: Stances) -> Array:
    """Each stance by a cubic spline, since an impact rises within a few samples. Gaps are taken as no force."""
    positions = np.linspace(stances.first, stances.last, _NODES, axis=-1)
    return ndimage.map_coordinates(np.nan_to_num(force_n), positions[None], order=3, mode="nearest")


def level_before(force_n: Array, stances: Stances) -> Array:
    """What the plate reads just before each contact."""
    back = np.outer(stances.last - stances.first, np.linspace(0, _BEFORE_CONTACT, 31)).astype(np.intp)
    return np.median(force_n.take(stances.first[:, None] - 1 - back, mode="clip"), axis=1)


def _at(curves: Array, nodes: Indices) -> Array:
    return curves[np.arange(len(curves)), nodes]


def impact_nodes(load_n: Array) -> Indices:
    """The node of each impact peak, or -1. It is the first peak of early stance, and the active peak must follow it."""
    nodes, highest_n = np.arange(load_n.shape[1]), load_n.max(axis=1, keepdims=True)
    is_peak = np.zeros(load_n.shape, dtype=bool)
    is_peak[:, 1:-1] = (load_n[:, 1:-1] > load_n[:, :-2]) & (load_n[:, 1:-1] >= load_n[:, 2:])
    early = is_peak & (load_n > _LOWEST_IMPACT * highest_n) & (nodes <= _IMPACT_ENDS * nodes[-1])
    first = early.argmax(axis=1)
    later = is_peak & (load_n > _LOWEST_ACTIVE * highest_n) & (nodes > first[:, None])
    return np.where(early.any(axis=1) & later.any(axis=1), first, -1)


def _last_rise_through(load_n: Array, levels_n: Array, ends: Indices) -> Array:
    """Where each curve last rises through its level before the node in `ends`, between nodes. NaN if it does not."""
    below = (load_n < levels_n[:, None]) & (np.arange(load_n.shape[1]) < ends[:, None])
    last = np.minimum(load_n.shape[1] - 1 - below[:, ::-1].argmax(axis=1), load_n.shape[1] - 2)
    before_n, after_n = _at(load_n, last), _at(load_n, last + 1)
    return last + (levels_n - before_n) / np.where(below.any(axis=1) & (after_n > before_n), after_n - before_n, np.nan)


def usual_impact_nodes(load_n: Array) -> Indices:
    """The node at 13 % of stance, counted from where this force begins to rise: a lower cutoff starts it earlier."""
    onsets = np.nan_to_num(_last_rise_through(load_n, _ONSET * load_n.max(axis=1), load_n.argmax(axis=1)))
    return np.rint(onsets + _USUAL_IMPACT_AT * (load_n.shape[1] - 1 - onsets)).astype(np.intp)


def loading_rates(load_n: Array, ends: Indices, durations_s: Array) -> tuple[Array, Array]:
    """The mean and the steepest slope in N/s, while the force rises from 20 to 80 % of its value at the `ends`."""
    peaks_n, node_s = _at(load_n, ends), durations_s / (load_n.shape[1] - 1)
    start = _last_rise_through(load_n, _RISE[0] * peaks_n, ends)
    # A walker's force may fall back after the heel's impact, so the first time at 80 % counts.
    reached = (load_n >= _RISE[1] * peaks_n[:, None]) & (np.arange(load_n.shape[1]) > start[:, None])
    end = _last_rise_through(load_n, _RISE[1] * peaks_n, reached.argmax(axis=1))
    mean_n_s = (_RISE[1] - _RISE[0]) * peaks_n / (np.where(end > start, end - start, np.nan) * node_s)
    nodes = np.arange(load_n.shape[1] - 1)
    rising = (nodes + 1 > start[:, None]) & (nodes < end[:, None])
    steepest_n_s = np.where(rising, np.diff(load_n, axis=1), 0).max(axis=1) / node_s
    return mean_n_s, np.where(np.isfinite(mean_n_s), steepest_n_s, np.nan)


def walking_peaks(vertical_n: Array) -> tuple[Array, Array, Array]:
    """The highest force in each half of stance, and the lowest between the two.

    A half whose force is highest at mid-stance has no peak of its own. That peak and the valley are then NaN.
    """
    nodes, middle = np.arange(vertical_n.shape[1]), vertical_n.shape[1] // 2
    first, second = vertical_n[:, : middle + 1].argmax(axis=1), middle + vertical_n[:, middle:].argmax(axis=1)
    between = (nodes >= first[:, None]) & (nodes <= second[:, None])
    return (
        np.where(first < middle, _at(vertical_n, first), np.nan),
        np.where((first < middle) & (second > middle), np.where(between, vertical_n, np.inf).min(axis=1), np.nan),
        np.where(second > middle, _at(vertical_n, second), np.nan),
    )


def vertical_stiffness(vertical_n: Array, contact_s: Array, step_s: Array) -> Array:
    """A runner's peak force over the fall of the centre of mass from contact to its lowest point, in N/m.

    The fall is the force integrated twice (Cavagna 1975). Over whole steps the mean force is the body's weight, so no
    mass is needed; and the centre of mass is taken to be equally high at this contact and the next.
    """
    node_s = (contact_s / (vertical_n.shape[1] - 1))[:, None]
    impulse_n_s = cumulative_trapezoid(vertical_n, axis=1, initial=0) * node_s
    if not (whole := (step_s >= contact_s) & np.isfinite(impulse_n_s[:, -1])).any():
        return np.full(len(vertical_n), np.nan)
    mass_kg = impulse_n_s[whole, -1].sum() / step_s[whole].sum() / g
    since_s, flight_s = node_s * np.arange(vertical_n.shape[1]), step_s - contact_s
    # The speed and height that the force adds to a body which lands at rest, and then its true speed at landing.
    speed_m_s = impulse_n_s / mass_kg - g * since_s
    height_m = cumulative_trapezoid(speed_m_s, axis=1, initial=0) * node_s
    landing_m_s = -(height_m[:, -1] + speed_m_s[:, -1] * flight_s - g * flight_s**2 / 2) / step_s
    fall_m = -(height_m + landing_m_s[:, None] * since_s).min(axis=1)
    return vertical_n.max(axis=1) / np.where(whole & (fall_m > 0), fall_m, np.nan)
