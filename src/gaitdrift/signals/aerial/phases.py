"""Find where a plate is unloaded, whatever it reads there."""

import numpy as np
from scipy import ndimage

from gaitdrift.arrays import Array, Mask
from gaitdrift.errors import InputError
from gaitdrift.signals.aerial.curves import departures, drift_through
from gaitdrift.signals.aerial.outliers import on_the_baseline
from gaitdrift.signals.aerial.rests import around_single_contacts, find_rests, is_empty
from gaitdrift.signals.aerial.spans import Spans
from gaitdrift.signals.aerial.valleys import (
    SUPPORTED_LEVEL,
    Relief,
    Valleys,
    find_valleys,
    look_unloaded,
    relief_of,
    usual,
)

_WORKING_RATE_HZ = 250.0  # faster recordings are averaged down to between this and twice this
_SMOOTHING_S = 0.006  # the SD of a Gaussian, which unlike a Butterworth filter does not ring into the flight
_LONGEST_DROPOUT_S = 0.02
_MOST_SCATTER = 0.02  # of the step height, from one unloaded phase to the next
_FEWEST_FOR_SCATTER = 5
_PLAINLY_FLAT = 0.005  # of the step height: a floor with less ripple needs no other proof
_MOST_VALLEYS = 0.75
_FEWEST_AMONG_MANY = 10
_MOST_GUESSES = 3


class NoUnloadedPhaseError(InputError):
    """The force has no flight or swing from which to read the drift."""

    def __init__(self, cause: str = "the force does not settle on a flat floor between steps") -> None:
        super().__init__(cause)

    def __str__(self) -> str:
        return (
            f"no unloaded (aerial or swing) phase: {self.args[0]}. Drift can be read from running, or from each belt "
            "in split-belt walking, but not from standing or from walking on one plate. Check that this is the "
            "vertical force, with load positive, and check the sampling rate."
        )


def _smoothed(force: Array, block: int, rate_hz: float) -> tuple[Array, Mask]:
    """The force at the working rate with its gaps filled, and where the gaps were more than dropouts."""
    with np.errstate(invalid="ignore"):  # infinities of both signs
        coarse = force[: force.size // block * block].reshape(-1, block).mean(axis=1)
    gaps = ~np.isfinite(coarse)
    if (~gaps).sum() < rate_hz / 2:
        raise NoUnloadedPhaseError("less than half a second is recorded")
    coarse[gaps] = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), coarse[~gaps])
    missing = ndimage.binary_opening(gaps, np.ones(round(_LONGEST_DROPOUT_S * rate_hz) + 1))
    return ndimage.gaussian_filter1d(coarse, _SMOOTHING_S * rate_hz), missing


def _levelled(smooth: Array, missing: Mask, rate_hz: float) -> tuple[Relief, Valleys]:
    """Find the valleys with a guess of the drift taken out, since steep drift tilts them and hides some."""
    relief = relief_of(smooth, missing, rate_hz)
    valleys = find_valleys(relief)
    for _ in range(_MOST_GUESSES):
        if (count := len(valleys.floors)) < 2:
            break
        at, levels = valleys.floors.middles, valleys.floors.means(smooth)
        kept = on_the_baseline(at, levels, float(np.median(valleys.height)))
        relief = relief_of(smooth - drift_through(at[kept], levels[kept], smooth.size), missing, rate_hz)
        valleys = find_valleys(relief)
        if len(valleys.floors) <= count:
            break
    return relief, valleys


def _convincing(flat: Mask, relative_levels: Array) -> bool:
    """Some valleys look flat by chance. Either most must, or a good many that do not read like a body's weight."""
    if flat.mean() >= _MOST_VALLEYS:
        return True
    return bool(flat.sum() >= _FEWEST_AMONG_MANY and np.median(relative_levels[flat]) < SUPPORTED_LEVEL)


def _between_steps(valleys: Valleys, relief: Relief, smooth: Array) -> Mask:
    """Which valleys have an unloaded shape, and a level that agrees with their neighbours'."""
    at, levels = valleys.floors.middles, valleys.floors.means(smooth)
    kept = look_unloaded(valleys, relief, levels)
    if not _convincing(kept, levels / valleys.height):
        return np.zeros_like(kept)
    kept[kept] = on_the_baseline(at[kept], levels[kept], float(np.median(valleys.height[kept])))
    if kept.sum() >= _FEWEST_FOR_SCATTER:
        scatter = np.pad(usual(np.abs(departures(at[kept], levels[kept])), 15), 2, mode="edge")
    else:
        scatter = np.abs(levels[kept])  # about zero, for want of neighbours
    height = valleys.height[kept]
    kept[kept] = (scatter < _MOST_SCATTER * height) | (usual(valleys.ripple[kept]) < _PLAINLY_FLAT * height)
    return kept


def find_unloaded_phases(vertical: Array, sampling_rate_hz: float) -> Spans:
    """The middle of each flight or swing, and pieces of any time that the plate stands empty.

    Raises `NoUnloadedPhaseError` rather than take the valleys of a loaded plate for flights.
    """
    block = max(int(sampling_rate_hz // _WORKING_RATE_HZ), 1)
    rate_hz = sampling_rate_hz / block
    smooth, missing = _smoothed(vertical, block, rate_hz)
    relief, valleys = _levelled(smooth, missing, rate_hz)
    if len(valleys.floors):
        kept = _between_steps(valleys, relief, smooth)
        phases, heights = valleys.floors[kept], valleys.height[kept]
    else:
        heights = relief.height.max(keepdims=True)
        phases = around_single_contacts(find_rests(relief, heights[0]), relief, heights[0])
    if not len(phases):
        raise NoUnloadedPhaseError
    step_height = float(np.median(heights))
    empty = [rest for rest in find_rests(relief, step_height) if is_empty(rest, relief, phases, step_height)]
    if empty:
        phases = phases.joined(*empty)
        phases = phases[on_the_baseline(phases.middles, phases.means(smooth), step_height)]
    phases = Spans(phases.start * block, phases.stop * block)
    return phases[np.isfinite(phases.means(vertical))]
