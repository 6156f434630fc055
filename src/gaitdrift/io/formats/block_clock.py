"""The times of a logger's samples, from the clock readings that it stores with each block of them.

A sensor samples by its own oscillator, which may be some percent off the rate that was set, and moves with temperature.
The blocks are stamped by a quartz clock.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.signal import savgol_filter

from gaitdrift.arrays import Array, Indices

_SLACK_S, _SLACK_SAMPLES = 0.04, 3  # a block that is further off its time than both follows a break
_FURTHEST_OFF = 0.15  # of the nominal rate; stamps that give more have a break between them
_FEWEST_STAMPS = 10  # to show a rate of their own
_SMOOTHED_STAMPS = 61  # a stamp is good to a sample, and the rate changes only over minutes


@dataclass(frozen=True)
class Blocks:
    """Samples are counted through the file."""

    first: Indices  # each block's first sample
    stamped: Indices  # the sample that its stamp belongs to, which may lie outside the block
    stamp_s: Array
    nominal_hz: float


def _runs(blocks: Blocks) -> list[slice]:
    """The stretches of blocks between which no time is lost."""
    samples, spans_s = np.diff(blocks.stamped), np.diff(blocks.stamp_s)
    usual = np.abs(spans_s * blocks.nominal_hz - samples) < _FURTHEST_OFF * samples
    step_s = np.median(spans_s[usual] / samples[usual]) if usual.any() else 1 / blocks.nominal_hz
    breaks = np.flatnonzero(np.abs(spans_s - samples * step_s) > max(_SLACK_S, _SLACK_SAMPLES * step_s)) + 1
    return [slice(*ends) for ends in pairwise([0, *breaks, blocks.first.size])]


def _smoothed(stamped: Indices, late_s: Array, samples: Indices) -> Array:
    """How late each sample is, from a smooth line through how late the stamped ones are."""
    if stamped.size < _FEWEST_STAMPS:
        return np.full(samples.size, late_s.mean())
    window = min(_SMOOTHED_STAMPS, stamped.size - 1 + stamped.size % 2)
    # The stamps are unevenly spaced, so their places are smoothed with them.
    places, late_s = savgol_filter(np.array([stamped, late_s]), window, 2)
    return np.asarray(make_interp_spline(places, late_s, k=1)(samples))


def sample_times(blocks: Blocks, count: int) -> tuple[Array, float]:
    """The time of each of `count` samples, in s from the first, and their mean rate in Hz."""
    runs = _runs(blocks)
    # One slope for all runs, each with an intercept of its own.
    x, y = (np.concatenate([each[run] - each[run].mean() for run in runs]) for each in (blocks.stamped, blocks.stamp_s))
    step_s = float(x @ y / (x @ x)) if x.any() else 1 / blocks.nominal_hz
    times_s, ends = np.arange(count) * step_s, np.append(blocks.first, count)
    for run in runs:
        stamped, rows = np.unique(blocks.stamped[run], return_index=True)
        late_s = blocks.stamp_s[run][rows] - stamped * step_s
        own = np.arange(ends[run.start], ends[run.stop])
        times_s[own] += _smoothed(stamped, late_s, own)
    return times_s - times_s[0], 1 / step_s
