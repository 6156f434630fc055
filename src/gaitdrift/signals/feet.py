"""Which foot made each step on a plate that both land on."""

import numpy as np

from gaitdrift.arrays import Array, Indices, moving_median

_SHORTEST_STRIDE_S = 0.52  # contacts that follow each other faster are steps...
_LEAST_DUTY = 0.28  # ...unless they fill less of the time than this, as one foot of a sprinter does
_MOST_SKIPPED = 3  # steps; over a longer wait the count is lost
_OFF_BEAT = 0.3  # of a step
_SURE = 4.0  # standard errors
_FEWEST = 4  # steps, to say anything from
# The line of the force passes the hips on the stance leg's side, even when the feet land on one line or cross over.
_HIP_HEIGHT_M = 0.8
_NARROWEST_M = 0.01
_WIDE_M = 0.04  # without the sideways force, narrower steps could be crossed ones


def alternate(starts_s: Array, contact_s: Array) -> bool:
    """Whether a plate's contacts come from both feet in turn."""
    if starts_s.size < _FEWEST:
        return False
    interval_s = np.median(np.diff(starts_s))
    return bool(interval_s < _SHORTEST_STRIDE_S and np.median(contact_s) > _LEAST_DUTY * interval_s)


def count_steps(starts_s: Array) -> tuple[Indices, Indices]:
    """Each step's number, counting those that seem to be missing, and its bout, within which the count holds."""
    intervals_s = np.diff(starts_s)
    steps = intervals_s / moving_median(intervals_s, 15)
    if steps.size > 2:  # one foot may always be late
        steps = np.where(steps < 1.5, steps / np.median(np.convolve(steps, [0.5, 0.5], "valid")), steps)
    whole = np.maximum(np.rint(steps), 1).astype(np.intp)
    lost = (np.abs(steps - whole) > _OFF_BEAT) | (whole > _MOST_SKIPPED + 1)
    return np.append(0, np.cumsum(whole)), np.append(0, np.cumsum(lost))


def _difference(values: Array, turns: Array) -> tuple[float, float]:
    """How much higher a value is in the steps whose turn is 1 than in those with -1, and its standard error."""
    differences = (np.diff(values) * turns[1:])[np.diff(turns) != 0]
    differences = differences[np.isfinite(differences)]
    if differences.size < _FEWEST - 1:
        return 0.0, np.inf
    # Neighbouring differences share a step, which doubles the variance of their mean.
    return float(differences.mean()), float(differences.std(ddof=1) * np.sqrt(2 / differences.size))


def lean_sign(cop_m: Array, lean: Array) -> int:
    """1 if a sideways force points the way its centre of pressure counts, -1 if the other way, 0 if that is unclear.

    A foot that lands further right than usual pushes the body further left. That holds for either foot, so each
    stride is held against the one before.
    """
    known = np.isfinite(cop_m + lean)
    if known.sum() < 2 * _FEWEST or not (np.ptp(cop_m[known]) and np.ptp(lean[known])):
        return 0
    likeness = np.corrcoef(np.diff(cop_m[known]), np.diff(lean[known]))[0, 1]
    return -int(np.sign(likeness)) if abs(likeness) > np.tanh(_SURE / np.sqrt(known.sum() - 3)) else 0


def _named(turns: Array, bouts: Indices, cop_m: Array, lean: Array) -> Array:
    """1 for the right foot, -1 for the left and 0 where a bout leaves it open."""
    sign = lean_sign(cop_m[turns > 0], lean[turns > 0]) or lean_sign(cop_m[turns < 0], lean[turns < 0])
    line_m, least_m = (cop_m + sign * _HIP_HEIGHT_M * lean, _NARROWEST_M) if sign else (cop_m, _WIDE_M)
    rightward = np.zeros(turns.size)
    for bout in np.unique(bouts):
        own = bouts == bout
        width_m, error_m = _difference(line_m[own], turns[own])
        if abs(width_m) > max(least_m, _SURE * error_m):
            rightward[own] = np.sign(width_m) * turns[own]
    return rightward


def _matched(turns: Array, bouts: Indices, shapes: Array) -> Array:
    """Carry the longest bout's two feet over to the other bouts, by the way in which their curves differ."""
    longest = bouts == np.bincount(bouts).argmax()
    matched = np.where(longest, turns, 0.0)
    sound = longest & np.isfinite(shapes).all(axis=1)
    if np.unique(turns[sound]).size < 2:
        return matched
    asymmetry = shapes[sound & (turns > 0)].mean(axis=0) - shapes[sound & (turns < 0)].mean(axis=0)
    for bout in np.unique(bouts[~longest]):
        own = bouts == bout
        difference, error = _difference(shapes[own] @ asymmetry, turns[own])
        if abs(difference) > _SURE * error:
            matched[own] = np.sign(difference) * turns[own]
    return matched


def tell_feet(starts_s: Array, shapes: Array, cop_m: Array, lean: Array) -> list[str]:
    """`left` and `right`; `a` and `b` if the feet cannot be named; and "" for a step whose foot is in doubt.

    `shapes` are the steps' curves, `cop_m` their centres of pressure (growing to the right) and `lean` their
    sideways force over the vertical, with either sign. The last two may be NaN.
    """
    numbers, bouts = count_steps(starts_s)
    turns = np.where(numbers % 2, -1.0, 1.0)
    rightward = _named(turns, bouts, cop_m, lean)
    if np.mean(rightward != 0) >= 0.5:
        return [("left", "", "right")[int(each) + 1] for each in rightward]
    return [("b", "", "a")[int(each) + 1] for each in _matched(turns, bouts, shapes)]


def tell_belts(first: tuple[Array, Array, Array], second: tuple[Array, Array, Array]) -> tuple[str, str]:
    """The feet of two plates that take one each, from their steps' start times, centres of pressure and leans.

    Each plate may count its centre of pressure from an origin of its own. So the feet are named only if the sideways
    force agrees: each pushes the body towards the other.
    """
    (first_s, first_m, first_lean), (second_s, second_m, second_lean) = first, second
    fewer_s, more_s = sorted((first_s, second_s), key=len)
    if np.mean(np.diff(np.searchsorted(more_s, fewer_s)) > 0) < 0.7:  # not in turn
        return "", ""
    cop_m, lean = (
        np.concatenate([each - np.median(each) for each in pair])
        for pair in ((first_m, second_m), (first_lean, second_lean))
    )
    if sign := lean_sign(cop_m, lean):
        width_m = np.nanmedian(first_m) - np.nanmedian(second_m)
        inward = -sign * (np.nanmedian(first_lean) - np.nanmedian(second_lean)) * np.sign(width_m)
        if abs(width_m) > _WIDE_M and inward > _WIDE_M:
            return ("right", "left") if width_m > 0 else ("left", "right")
    return "a", "b"
