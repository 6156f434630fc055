"""Angles that jump by a whole turn, as those kept within ±180° do."""

import numpy as np

from gaitdrift.arrays import Array

TURNS = {"deg": 360.0, "rad": 2 * np.pi}


def wraps(values: Array, turn: float, *, is_angle: bool = True) -> bool:
    """Whether the values lie within one turn, leave it at one edge for the other, and are smooth otherwise.

    Unless they are known to be angles, they must go on from the other edge as smoothly as anywhere.
    """
    known = values[np.isfinite(values)]
    if known.size < 2 or not 0.75 * turn < np.ptp(known) <= 1.001 * turn:
        return False
    if not (np.abs(known).max() <= 0.501 * turn or (known.min() >= 0 and known.max() <= 1.001 * turn)):
        return False
    steps = np.abs(np.diff(known))
    shortest = np.minimum(steps, turn - steps)
    usual = np.percentile(shortest, 95)
    leeway = turn / 6 if is_angle else min(3 * usual, turn / 6)
    return bool(np.any(steps >= turn - leeway) and usual < turn / 12)


def unwrapped(values: Array, turn: float) -> Array:
    """Without the jumps, about 180° if they were at ±180°, and about 0 if they were at 0 and 360°."""
    known, result = np.isfinite(values), values.copy()
    whole, seam = np.unwrap(values[known], period=turn), turn / 2 if values[known].min() < 0 else 0
    result[known] = whole - turn * np.round((whole.mean() - seam) / turn)
    return result


def lowest_of_turn(means: Array, turn: float) -> float:
    """Where a turn starts that holds the means close together; NaN unless they lie at both edges of theirs."""
    ordered = np.sort(means[np.isfinite(means)])
    if ordered.size < 2 or not 0.75 * turn < np.ptp(ordered) < 1.25 * turn:
        return np.nan
    widest = int(np.diff(ordered).argmax())
    if ordered[widest + 1] - ordered[widest] < turn / 3:
        return np.nan
    lowest = ordered[widest : widest + 2].mean()
    return float(lowest - turn if ordered[-1] > 0.8 * turn else lowest)
