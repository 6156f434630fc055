"""Find the steps of a recording, tell walking from running, and split at the stops."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy import ndimage, signal

from gaitdrift.accelerometer.rhythm import IMPACT_SD_S, STEP_SD_S, find_rhythm
from gaitdrift.accelerometer.smoothing import gaussian, highest_near
from gaitdrift.accelerometer.weak_steps import MOST_IN_A_ROW, weak_steps
from gaitdrift.arrays import Array, Indices, Mask, moving_median

_LEAST_RISE = 0.03  # body weights above standing
_LEAST_PROMINENCE = 0.04
_SHORTEST_STEP_S = {"running": 0.18, "walking": 0.3}
_LONGEST_PAUSE_S = 3.0
_LONGEST_STEP_S = 2.0
_STOP_STEPS = 2.5  # a missed step leaves an interval of two
_REGULAR_STEPS = (0.6, 1.5)
# Running has quick steps that unload the trunk almost fully. Between each pair of values, the declared gait decides.
_FLIGHT_BELOW = {"walking": 0.33, "running": 0.45}
_RUNNING_STEP_BELOW_S = {"walking": 0.48, "running": 0.6}
_ECHO_WITHIN_S = 1.1
_RHYTHMIC = 0.4  # correlation after one period
_USUAL_STEP_S = 0.65  # where no rhythm says otherwise
_CLOSEST_STEPS = 0.55  # of the usual step
_SOFT_PROMINENCE = 0.015
_LEAST_LOADING = 0.8  # body weights a second; swaying and standing up are slower
_BODY_SD_S = 0.12  # an echo has dips on both sides, so that little of it is left at this width
_LEAST_SHARE = 0.03  # of the variance that smoothing keeps; less is a vibration
# Costs, where a usual step has a merit of 1. An interval of half a step costs about 1, and a pause little.
_OFF_BEAT, _PAUSE = 2.0, 0.1
_FEWEST_FOR_A_PACE = 3
_FEW_STEPS, _MANY_STEPS = 12, 40


@dataclass(frozen=True)
class Bout:
    """Steps of one gait with no stop between them."""

    gait: str
    peaks: Indices  # the sample at which each step's smoothed load is highest
    is_weak: Mask | None = None  # for each step, whether it was found only by its jolt, beside clear ones


def in_usual_steps(times: Array | Indices) -> Array:
    """Each interval between events, as a multiple of the usual step around it."""
    intervals = np.diff(times).astype(float)
    # Half-strides, so that a limp's long and short steps have one norm.
    halves = (intervals + np.append(intervals[1:], intervals[-2:-1])) / 2 if intervals.size > 1 else intervals
    return intervals / moving_median(halves, 11)


def is_regular(usual_steps: Array) -> Mask:
    """Whether each interval of `in_usual_steps` is one step: not two, and not a part of one."""
    return (usual_steps > _REGULAR_STEPS[0]) & (usual_steps < _REGULAR_STEPS[1])


def _without_echoes(peaks: Indices, rise: Array, sampling_rate_hz: float) -> Indices:
    """Drop the second, lower hump that slow walking has within a step."""
    height = rise[peaks]
    echo = np.zeros(peaks.size, dtype=bool)
    close = peaks[2:] - peaks[:-2] < _ECHO_WITHIN_S * sampling_rate_hz
    echo[1:-1] = close & (3 * height[1:-1] < np.minimum(height[:-2], height[2:]))
    return peaks[~echo]


def _spaced(peaks: Indices, height: Array, shortest: Array | float) -> Indices:
    """Of peaks closer than `shortest` samples, keep the highest."""
    kept = np.ones(peaks.size, dtype=bool)
    firsts, lasts = np.searchsorted(peaks, peaks - shortest, "right"), np.searchsorted(peaks, peaks + shortest)
    for at in np.argsort(-height[peaks], kind="stable"):
        if kept[at]:
            kept[firsts[at] : at] = kept[at + 1 : lasts[at]] = False
    return peaks[kept]


def _around_each_step(between: Array) -> Array:
    """From a value between each two steps: the mean on a step's two sides, and then its neighbours' median."""
    around = (np.append(between[0], between) + np.append(between, between[-1])) / 2
    return moving_median(around, 7)


def _is_running(peaks: Indices, load: Array, sampling_rate_hz: float, expected_gait: str) -> Mask:
    lowest = _around_each_step(np.minimum.reduceat(load, peaks)[:-1])
    step_s = _around_each_step(np.diff(peaks) / sampling_rate_hz)
    flies = (lowest < _FLIGHT_BELOW[expected_gait]) & (step_s < _RUNNING_STEP_BELOW_S[expected_gait])
    too_quick_to_walk = (step_s < 1.1 * _SHORTEST_STEP_S["walking"]) & (lowest < 0.7)
    return ndimage.binary_opening(flies | too_quick_to_walk, np.ones(3))  # a jump is not a run


def steepest_loading(load: Array, sampling_rate_hz: float, peaks: Indices, sd_s: float) -> tuple[Array, Indices]:
    """The load's slope in body weights a second, and where it is steepest on the way to each peak."""
    slope = gaussian(load, sampling_rate_hz, sd_s, slope=True)
    return slope, highest_near(slope, peaks, round(0.15 * sampling_rate_hz), round(0.05 * sampling_rate_hz))


def _usual_steps(peaks: Indices, load: Array, sway_g: Array | None, rate_hz: float) -> Array:
    """The length of a step around each peak, in samples."""
    rhythm = find_rhythm(load, rate_hz, peaks, sway_g)
    if not (clear := rhythm.strength > _RHYTHMIC).any():
        return np.full(peaks.size, _USUAL_STEP_S * rate_hz)
    return moving_median(np.interp(peaks, peaks[clear], rhythm.step_s[clear]), 9) * rate_hz


def _merit(peaks: Indices, load: Array, rise: Array, rate_hz: float) -> Array:
    """How much each peak looks like a landing, which both lifts the trunk and loads it quickly. A usual step has 1."""
    slope, steepest = steepest_loading(load, rate_hz, peaks, IMPACT_SD_S)
    signs = np.array([rise[peaks], slope[steepest].clip(1e-3)])
    # Up to half of the peaks are second humps, so the upper quartile is a usual step.
    return np.mean(signs / ndimage.percentile_filter(signs, 75, (1, 9), mode="nearest"), axis=0).clip(max=1.5)


def _one_a_step(peaks: Indices, merit: Array, step: Array, closest: Array) -> Indices:
    """The peaks with the most merit in all, less a cost for each interval that is not a usual step.

    This is beat tracking by dynamic programming. Judged pair by pair, the second hump of a slow step can be both high
    enough and far enough from its neighbours to pass. Judged as a sequence, it makes two intervals too short.
    """
    totals, previous = merit.copy(), np.full(peaks.size, -1)
    firsts, stops = np.searchsorted(peaks, peaks - 3 * step), np.searchsorted(peaks, peaks - closest, "right")
    for at, (first, stop) in enumerate(zip(firsts, stops, strict=True)):
        if not stop:
            continue
        before = np.arange(max(min(first, stop) - 3, 0), stop)
        steps = (peaks[at] - peaks[before]) / step[at]
        cost = _OFF_BEAT * np.log(steps) ** 2
        reached = totals[before] - np.where(steps > 1, np.minimum(cost, _PAUSE), cost)
        totals[at], previous[at] = merit[at] + reached.max(), before[reached.argmax()]
    path = [int(totals.argmax())]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return peaks[path[::-1]]


def _walking_steps(strong: Indices, load: Array, rise: Array, sway_g: Array | None, rate_hz: float) -> Indices:
    """One peak a step: those that best keep the rhythm, and soft ones where the rhythm lacks a step."""
    first = max(strong[0] - round(rate_hz), 0)
    span, strong = slice(first, strong[-1] + round(rate_hz)), strong - first
    load, rise = load[span], rise[span]
    body = gaussian(load, rate_hz, _BODY_SD_S)
    soft, _ = signal.find_peaks(rise, 0, prominence=_SOFT_PROMINENCE, wlen=1.5 * rate_hz)
    step = _usual_steps(strong, load, None if sway_g is None else sway_g[span], rate_hz)
    closest = np.maximum(_CLOSEST_STEPS * step, _SHORTEST_STEP_S["walking"] * rate_hz)
    steps = _without_echoes(_one_a_step(strong, _merit(strong, load, rise, rate_hz), step, closest), rise, rate_hz)
    usual = np.interp(steps, strong, step)
    added = []
    for gap in np.flatnonzero(np.diff(steps) > _REGULAR_STEPS[1] * usual[:-1]):
        room = _REGULAR_STEPS[0] * usual[gap]
        within = soft[slice(*np.searchsorted(soft, [steps[gap] + room, steps[gap + 1] - room]))]
        added.append(_spaced(within, body, room))
    steps = np.sort(np.concatenate([steps, *added]))
    slope, steepest = steepest_loading(load, rate_hz, steps, IMPACT_SD_S)
    # A gentle walker, or a sensor that smooths, lowers the bar.
    return first + steps[slope[steepest] >= min(_LEAST_LOADING, np.median(slope[steepest]) / 2)]


def _with_weak_steps(walks: list[Bout], load: Array, rate_hz: float, free: slice) -> list[Bout]:
    """Add the weak steps among the samples `free` to successive bouts of walking. Those of a turn may join two."""
    steps = np.concatenate([bout.peaks for bout in walks])
    intervals = np.concatenate([np.diff(bout.peaks) for bout in walks])
    if intervals.size < _FEWEST_FOR_A_PACE:
        return walks
    places = np.concatenate([bout.peaks[1:] for bout in walks])
    usual = np.interp(steps, places, moving_median(intervals.astype(float), 11))
    reach = round(MOST_IN_A_ROW * 1.5 * usual.max())
    first, stop = max(steps[0] - reach, free.start), min(steps[-1] + reach, free.stop)
    weak = first + weak_steps(steps - first, usual, load[first:stop], rate_hz, _STOP_STEPS)
    if not weak.size:
        return walks
    return [Bout("walking", each, np.isin(each, weak)) for each in _split_at_stops(np.union1d(steps, weak), rate_hz)]


def _is_unrest(chain: Indices, load: Array, sampling_rate_hz: float) -> bool:
    """Whether movement goes on for long, and hardly ever repeats itself."""
    if chain.size < _MANY_STEPS:
        return False
    return bool(np.mean(find_rhythm(load, sampling_rate_hz, chain).strength > _RHYTHMIC) < 0.1)


def _is_even(peaks: Indices, load: Array, sampling_rate_hz: float) -> bool:
    """Whether steps are evenly spaced. A few may be so by chance, and must look alike too."""
    if peaks.size < 4 or np.median(np.abs(in_usual_steps(peaks) - 1)) >= 0.1:
        return False
    return peaks.size > _FEW_STEPS or bool(np.median(find_rhythm(load, sampling_rate_hz, peaks).strength) > _RHYTHMIC)


def _is_gait(bout: Bout, rise: Array, load: Array, sampling_rate_hz: float, *, amid_unrest: bool = False) -> bool:
    """Whether the signal repeats from step to step or from stride to stride.

    A few steps, or a turn, are too short to show that. They count if they are even, in a run, or else far smoother than
    noise is. Amid unrest they do not, since chance would supply some.
    """
    if bout.gait == "running" and not amid_unrest and _is_even(bout.peaks, load, sampling_rate_hz):
        return True  # a sprint is so quick that smoothing keeps little of it
    margin = round(0.25 * sampling_rate_hz)
    span = slice(max(bout.peaks[0] - margin, 0), bout.peaks[-1] + margin)
    share = rise[span].var() / load[span].var()
    if share < _LEAST_SHARE:
        return False
    strength = find_rhythm(load, sampling_rate_hz, bout.peaks).strength
    seconds = (span.stop - span.start) / sampling_rate_hz
    if np.median(strength) > max(_RHYTHMIC, 1.2 / np.sqrt(seconds)):  # chance does more in a short stretch
        return True
    if amid_unrest or _is_unrest(bout.peaks, load, sampling_rate_hz):
        return False
    # A body's movement lies below 50 Hz, so a higher rate is no reason to ask for less.
    white_share = 1 / (2 * np.sqrt(np.pi) * STEP_SD_S * min(sampling_rate_hz, 100))
    return bool(share > min(4 * white_share, 0.25))


def _split_at_stops(peaks: Indices, sampling_rate_hz: float) -> list[Indices]:
    stops = (in_usual_steps(peaks) > _STOP_STEPS) | (np.diff(peaks) > _LONGEST_STEP_S * sampling_rate_hz)
    return np.split(peaks, np.flatnonzero(stops) + 1)


def _completed(bouts: list[Bout], load: Array, rate_hz: float) -> Iterator[Bout]:
    """The bouts with their weak steps. These are sought only beside sure gait, and never close to a run."""
    clear, first, at = round(_LONGEST_STEP_S * rate_hz), 0, 0
    for gait, group in groupby(bouts, lambda bout: bout.gait):
        same = list(group)
        at += len(same)
        if gait == "walking":
            stop = max(bouts[at].peaks[0] - clear, same[-1].peaks[-1] + 1) if at < len(bouts) else load.size
            same = _with_weak_steps(same, load, rate_hz, slice(min(first, same[0].peaks[0]), stop))
        first = same[-1].peaks[-1] + clear
        yield from same


def find_bouts(
    load: Array,
    sampling_rate_hz: float,
    *,
    sway_g: Array | None = None,
    expected_gait: str = "walking",
    min_steps: int = 4,
) -> list[Bout]:
    """The bouts in a stretch without gaps. `load` is the upward acceleration over its mean: 1 at rest, 0 in flight.

    A bout ends at a pause of 2 s or 2.5 usual steps, and where the gait changes. Fewer than `min_steps` steps with
    no others within 3 s are not gait.

    `sway_g` is the mediolateral acceleration, which tells a step from a stride.
    """
    rise = gaussian(load, sampling_rate_hz, STEP_SD_S) - 1
    peaks, _ = signal.find_peaks(rise, _LEAST_RISE, prominence=_LEAST_PROMINENCE, wlen=1.5 * sampling_rate_hz)
    peaks = _spaced(peaks, rise, _SHORTEST_STEP_S["running"] * sampling_rate_hz)
    without_ringing = gaussian(load, sampling_rate_hz, 0.02)
    bouts = []
    for chain in np.split(peaks, np.flatnonzero(np.diff(peaks) > _LONGEST_PAUSE_S * sampling_rate_hz) + 1):
        if chain.size < min_steps:
            continue
        span = slice(chain[0], chain[-1] + 1)
        running = _is_running(chain - chain[0], without_ringing[span], sampling_rate_hz, expected_gait)
        found = []
        changes = np.flatnonzero(np.diff(running)) + 1
        for part, runs in zip(np.split(chain, changes), running[np.append(0, changes)], strict=True):
            if not runs:
                part = _walking_steps(part, load, rise, sway_g, sampling_rate_hz)
            found += [
                Bout("running" if runs else "walking", steps) for steps in _split_at_stops(part, sampling_rate_hz)
            ]
        # Noise beside real steps joins their chain, so each bout is judged again.
        found = [bout for bout in found if bout.peaks.size]
        unrest = _is_unrest(chain, load, sampling_rate_hz)
        found = [bout for bout in found if _is_gait(bout, rise, load, sampling_rate_hz, amid_unrest=unrest)]
        if sum(bout.peaks.size for bout in found) >= min_steps:
            bouts += found
    return list(_completed(bouts, load, sampling_rate_hz))
