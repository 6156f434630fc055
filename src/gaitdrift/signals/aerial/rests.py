"""Long quiet stretches: an empty treadmill is unloaded, and a person who stands on it is not."""

from itertools import pairwise

import numpy as np

from gaitdrift.signals.aerial.spans import NO_SPANS, Spans
from gaitdrift.signals.aerial.valleys import LONGEST_CONTACT_S, SHORTEST_CONTACT_S, Relief

_PIECE_S = 0.3
_MARGIN_S = 0.1  # for the foot to land or leave
_SAMPLES_FOR_A_MEDIAN = 2000
# Fractions of the step height. Standing reads about 0.4, on one plate as on each of two belts.
_QUIET = 0.02
_SAME_LEVEL = 0.1
_STEPPING_ON = 0.25


def find_rests(relief: Relief, step_height: float) -> list[Spans]:
    """Each quiet stretch, cut into pieces so that the drift can be followed through it."""
    low, margin = relief.low, round(_MARGIN_S * relief.rate_hz)
    low = low[~relief.between_steps(low) & (low.stop - low.start >= 3 * margin)]
    rests = []
    for start, stop in zip(low.start + margin, low.stop - margin, strict=True):
        edges = np.linspace(start, stop, int((stop - start) / (_PIECE_S * relief.rate_hz)) + 2).astype(np.intp)
        quiet = np.flatnonzero(Spans(edges[:-1], edges[1:]).deviations(relief.force) < _QUIET * step_height)
        pieces = Spans(edges[quiet], edges[quiet + 1])
        breaks = (np.diff(quiet) > 1) | (np.abs(np.diff(pieces.means(relief.force))) > 2 * _QUIET * step_height)
        rests += [pieces[part] for part in np.split(np.arange(quiet.size), np.flatnonzero(breaks) + 1) if part.size]
    return rests


def is_empty(rest: Spans, relief: Relief, phases: Spans, step_height: float) -> bool:
    """Whether a rest carries on the level of the nearest unloaded phase, or lies below the standing in between."""
    ends = rest[np.array([0, -1])]
    distances = np.abs(phases.middles - ends.middles[:, None])
    side, nearest = np.unravel_index(distances.argmin(), distances.shape)
    level = ends.means(relief.force)[side]
    above = (level - phases[np.array([nearest])].means(relief.force)[0]) / step_height
    first, last = sorted((int(ends.middles[side]), int(phases.middles[nearest])))
    if last - first < LONGEST_CONTACT_S * relief.rate_hz:
        return bool(abs(above) < _SAME_LEVEL)
    # Further off the drift may have moved, so the level alone cannot tell.
    between = relief.force[first : last : (last - first) // _SAMPLES_FOR_A_MEDIAN + 1]
    stepped_on = np.median(between) - level > _STEPPING_ON * step_height
    return bool(above < _STEPPING_ON and stepped_on)


def around_single_contacts(rests: list[Spans], relief: Relief, step_height: float) -> Spans:
    """The pieces before and after each lone contact, as on a plate in a walkway."""
    pairs = []
    for before, after in pairwise(rests):
        pair = before[np.array([-1])].joined(after[np.array([0])])
        levels, between = pair.means(relief.force), relief.force[pair.stop[0] : pair.start[1]]
        loaded_s = np.sum(between - levels.max() > step_height / 2) / relief.rate_hz
        level = abs(levels[1] - levels[0]) < _SAME_LEVEL * step_height and abs(levels).max() < step_height
        if level and loaded_s > SHORTEST_CONTACT_S and between.size < LONGEST_CONTACT_S * relief.rate_hz:
            pairs.append(pair)
    return NO_SPANS.joined(*pairs)
