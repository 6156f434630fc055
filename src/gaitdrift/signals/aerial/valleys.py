"""The valleys between steps, and which of them have the shape of an unloaded plate.

Every limit is a time or a fraction of the step height, so neither body mass, units nor offset matters.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gaitdrift.arrays import Array, Mask, moving_median, true_runs
from gaitdrift.signals.aerial.spans import Spans

LONGEST_CONTACT_S = 3.0
SHORTEST_CONTACT_S = 0.06
SUPPORTED_LEVEL = 0.75  # a floor that reads more than this is more likely a body than drift
_VALLEY_S = (0.04, 1.5)  # a longer one is a rest
_RIM = 0.25  # a valley is where the load is below this
_HIGHEST_FLOOR = 0.15  # above the lower envelope; the dip of mid-stance stays higher
_WIDER_THAN_MID_STANCE_S = 0.25
_FLOOR_DEPTH = 0.015  # beside the noise
_FLAT_BOWL = 0.01  # a parabola has 0.031
_SHORT_FLIGHT_BOWL = 0.025
_RUNNING_STEP_S = 0.42
_WALKING_CONTACT_S = 0.4  # at least, at the rim
_NEIGHBOURS = 9


@dataclass(frozen=True)
class Relief:
    """A smoothed force, seen from its lower envelope."""

    force: Array
    load: Array  # the force above the envelope
    height: Array  # of the steps nearby
    missing: Mask
    rate_hz: float

    @property
    def low(self) -> Spans:
        return Spans(*true_runs((self.load < _RIM * self.height) & ~self.missing))

    def between_steps(self, spans: Spans) -> Mask:
        """Which spans are whole and short: not cut by a gap or by an end of the recording, and no rest."""
        unknown = np.pad(self.missing, 1, constant_values=True)
        short = spans.stop - spans.start <= _VALLEY_S[1] * self.rate_hz
        return short & ~unknown[spans.start] & ~unknown[spans.stop + 1]


def relief_of(force: Array, missing: Mask, rate_hz: float) -> Relief:
    window = round(LONGEST_CONTACT_S * rate_hz) | 1
    load = force - ndimage.grey_opening(force, window)
    sustained = ndimage.grey_opening(load, round(SHORTEST_CONTACT_S * rate_hz) | 1)  # a spike is no step
    # Where nobody steps, the local height is only noise.
    height = np.maximum(ndimage.grey_closing(sustained, window), 0.2 * sustained.max())
    return Relief(force, load, height, missing, rate_hz)


@dataclass(frozen=True)
class Valleys:
    rims: Spans
    floors: Spans  # the middle of each one's flat part
    height: Array
    bowl: Array  # how far the outer half of its lowest half lies above the inner half, over the height
    ripple: Array  # the SD of that lowest half


def _shapes(rims: Spans, force: Array) -> tuple[Array, Array]:
    """Each valley's bowl and ripple."""
    half, rows = np.maximum((rims.stop - rims.start) // 2, 3), rims.rows(force)
    sums = np.hstack([np.zeros((len(rims), 1)), np.cumsum(rows, axis=1)])
    ends = np.minimum(np.arange(rows.shape[1]) + half[:, None], rows.shape[1])
    in_half = np.take_along_axis(sums, ends, axis=1) - np.nan_to_num(sums[:, :-1], posinf=0)
    start, quarter = rims.start + in_half.argmin(axis=1), np.rint(half / 4).astype(np.intp)
    lowest, inner = Spans(start, start + half), Spans(start + quarter, start + half - quarter)
    return (lowest.means(force) - inner.means(force)) * half / (2 * quarter), lowest.deviations(force)


def _floors(rims: Spans, force: Array, tolerances: Array) -> Spans:
    """The middle 60 % of the longest stretch at each bottom, which leaves out a brush of the other foot."""
    rows = rims.rows(force)
    bottoms = np.sort(rows, axis=1)[np.arange(len(rims)), (rims.stop - rims.start) // 4]
    starts, stops = true_runs((rows <= (bottoms + tolerances)[:, None]).ravel())
    lengths, (valleys, starts) = stops - starts, np.divmod(starts, rows.shape[1])
    longest = np.lexsort((-lengths, valleys))[np.searchsorted(valleys, np.arange(len(rims)))]
    start, margin = rims.start + starts[longest], np.rint(0.2 * lengths[longest]).astype(np.intp)
    return Spans(start + margin, start + lengths[longest] - margin)


def find_valleys(relief: Relief) -> Valleys:
    low = relief.low
    rims = low[relief.between_steps(low) & (low.stop - low.start >= max(_VALLEY_S[0] * relief.rate_hz, 3))]
    height, lowest = relief.height[rims.middles.astype(np.intp)], rims.rows(relief.load).min(axis=1)
    # The envelope cuts under the crests of a steep drift, so a valley may also prove itself by its width.
    deep = (lowest < _HIGHEST_FLOOR * height) | (rims.stop - rims.start > _WIDER_THAN_MID_STANCE_S * relief.rate_hz)
    rims, height = rims[deep], height[deep]
    bowl, ripple = _shapes(rims, relief.force)
    floors = _floors(rims, relief.force, _FLOOR_DEPTH * height + 3 * usual(ripple))
    return Valleys(rims, floors, height, bowl / height, ripple)


def usual(values: Array, count: int = _NEIGHBOURS) -> Array:
    """The median of each value's neighbours: one step says little, and the gait may change within a recording."""
    if values.size <= count:
        return np.full(values.size, np.median(values)) if values.size else values
    return moving_median(values, count)


def look_unloaded(valleys: Valleys, relief: Relief, levels: Array) -> Mask:
    """Which valleys are flights or swings. `levels` is what the plate reads in them.

    An unloaded plate gives a flat floor, where a body that is still supported gives a bowl. The shortest flights
    are too brief to look quite flat, so at a running cadence some curvature may pass.
    """
    rims, bowl = valleys.rims, np.abs(usual(valleys.bowl))
    if len(rims) < 2:
        return (bowl < _FLAT_BOWL) & (np.abs(levels) < _RIM * valleys.height)

    def of_contacts(values: Array) -> Array:
        return usual(np.append(values, values[-1]))

    contacts = Spans(rims.stop[:-1], rims.start[1:])
    lengths = contacts.stop - contacts.start
    contact_s, valley_s = of_contacts(lengths / relief.rate_hz), usual((rims.stop - rims.start) / relief.rate_hz)
    running = contact_s + valley_s < _RUNNING_STEP_S
    flat = bowl < np.where(running, _SHORT_FLIGHT_BOWL, _FLAT_BOWL)
    # Slow walking on one plate can be flat too, between the short humps of double support. Only its level tells
    # it from one belt of split-belt running.
    humps = ~running & (contact_s < np.maximum(valley_s, _WALKING_CONTACT_S))
    supported = humps & (humps.any() and np.median((levels / valleys.height)[humps]) > SUPPORTED_LEVEL)
    tops = Spans(contacts.start + lengths // 4, contacts.stop - lengths // 4)
    upside_down = of_contacts(tops.deviations(relief.force)) < 0.5 * usual(valleys.ripple)
    return flat & (contact_s > SHORTEST_CONTACT_S) & ~supported & ~upside_down
