"""Tell left steps from right ones."""

import numpy as np

from gaitdrift.accelerometer.bouts import Bout, in_usual_steps, is_regular
from gaitdrift.accelerometer.smoothing import lowpass_if_possible
from gaitdrift.arrays import Array

# From the peak of the load to the middle of single support, in steps. Walking's peak is in double support.
_TO_MID_STANCE = {"running": 0.0, "walking": 0.45}
_VOTERS = 21
_LEAST_SWAY_G = 0.005
_LEAST_T = 2.0


def _vote(sway_g: Array) -> Array:
    """The sign that each of a row of alternating values should have, or 0 where they do not alternate clearly."""
    parity = (-1.0) ** np.arange(sway_g.size)
    # Differences between neighbours are free of any offset, and of whatever both feet have in common.
    votes = -np.diff(sway_g) / 2 * parity[:-1]
    width = min(_VOTERS, votes.size)
    if width < 2:
        return np.zeros(sway_g.size)
    windows = np.lib.stride_tricks.sliding_window_view(votes, width)
    mean, spread = windows.mean(axis=1), windows.std(axis=1, ddof=1)
    # Neighbouring differences share a step, so only half of them count.
    clear = (np.abs(mean) > _LEAST_SWAY_G) & (np.abs(mean) * np.sqrt(width / 2) > _LEAST_T * spread)
    clear &= clear.mean() >= 0.5  # noise passes now and then
    window_of_step = np.clip(np.arange(sway_g.size) - width // 2, 0, mean.size - 1)
    return parity * (np.sign(mean) * clear)[window_of_step]


def find_sides(rightward_g: Array, sampling_rate_hz: float, bout: Bout, cutoff_hz: float = 3.0) -> list[str]:
    """Each step's foot: "left", "right", or "" where the signal does not say.

    A foot pushes the trunk toward the other side, so the low-passed rightward acceleration is positive in the middle
    of a left stance. Feet alternate, so a step's neighbours vote with it; a missed or extra step starts a new vote.
    A weak step, as in a turn, sways in no regular way. It has no vote, and is the other foot than its neighbour.
    """
    if bout.peaks.size < 2:
        return [""]
    intervals = np.diff(bout.peaks)
    ahead = _TO_MID_STANCE[bout.gait] * np.minimum(np.append(intervals, intervals[-1]), 1.25 * np.median(intervals))
    mid_stance = np.minimum(bout.peaks + ahead.astype(int), rightward_g.size - 1)
    sway_g = lowpass_if_possible(rightward_g, sampling_rate_hz, cutoff_hz)[mid_stance]
    unbroken = is_regular(in_usual_steps(bout.peaks)) & np.isfinite(np.diff(sway_g))
    is_weak = np.zeros(sway_g.size, dtype=bool) if bout.is_weak is None else bout.is_weak
    breaks = np.flatnonzero(~unbroken | is_weak[:-1] | is_weak[1:]) + 1
    signs = np.concatenate([_vote(row) for row in np.split(sway_g, breaks)])
    for at in np.flatnonzero(unbroken & is_weak[1:]):
        signs[at + 1] = -signs[at]
    for at in np.flatnonzero(unbroken & is_weak[:-1])[::-1]:
        signs[at] = signs[at] or -signs[at + 1]
    return [{1: "left", -1: "right", 0: ""}[sign] for sign in signs]
