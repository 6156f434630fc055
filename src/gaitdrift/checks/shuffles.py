"""Shuffle a recording's cycles. The times stay where they are, and the forces change places."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.checks.noise import batches
from gaitdrift.stats.flat_nodes import varying_about_lines
from gaitdrift.stats.trend_tests import FEWEST_FOR_SERIAL, cycle_means_trend, cycle_trend
from gaitdrift.stats.trends import TrendModel, fit_line

_PIECES_PER_CYCLE = 16


def shuffled_trend_tests(times_s: Array, cycles: Array, orders: Indices, alpha: float) -> dict[str, Mask]:
    """Whether each test on registered cycles finds a trend in each order. A test that cannot be made is left out."""
    kept, slots_s = varying_about_lines(times_s, cycles), times_s.mean(axis=1, keepdims=True)
    found = {"trial_means": cycle_means_trend(slots_s, cycles.mean(axis=1, keepdims=True)[orders])[2] < alpha}
    if kept.any():
        decisions = []
        for batch in batches(len(orders), cycles.size):
            trend = cycle_trend(slots_s, cycles.take(orders[batch], axis=0), kept)
            decisions.append([trend.plain.rejects(alpha), trend.serial.rejects(alpha)])
        found["cycle"], serial = np.concatenate(decisions, axis=1)
        if len(cycles) >= FEWEST_FOR_SERIAL:
            found["cycle_serial"] = serial
    return found


@dataclass(frozen=True)
class ShuffledSeries:
    """A whole series, swing included, in which each stance and each swing takes another's mean force.

    What belongs to no accepted cycle moves with the nearest swing, as sensor drift would move it. The waveform stays,
    and with it the slope that it causes where the recording's ends cut a stride.
    """

    times_s: Array
    force_n: Array
    part: Indices  # of each sample: a column of `shifts_n`
    shifts_n: Array  # (shuffle, part)

    def line(self) -> tuple[Array, Array]:
        """The slope of one line through all samples, and its two-tailed p, in each shuffle."""
        x, y, parts = self.times_s - self.times_s.mean(), self.force_n - self.force_n.mean(), self.shifts_n.shape[1]
        counts, x_sums, y_sums = (np.bincount(self.part, weights, parts) for weights in (None, x, y))
        unshuffled = fit_line(self.times_s, self.force_n)
        slope = unshuffled.slope + self.shifts_n @ x_sums / (x @ x)
        squares = (
            y @ y + 2 * self.shifts_n @ y_sums + self.shifts_n**2 @ counts - (self.shifts_n @ counts) ** 2 / x.size
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            t = slope / np.sqrt((squares / (x @ x) - slope**2) / unshuffled.df)
        return slope, 2 * stdtr(unshuffled.df, -np.abs(t))

    def trend(self, model: TrendModel, at_s: Array) -> Array:
        """The trial-level trend, less its mean, as (shuffle, time). It is fitted on the means of short pieces."""
        length = max(self.part.size // (_PIECES_PER_CYCLE * at_s.size), 1)
        starts = np.union1d(np.flatnonzero(np.diff(self.part)) + 1, np.arange(0, self.part.size, length))
        counts = np.diff(starts, append=self.part.size).astype(float)
        times_s, force_n = (np.add.reduceat(values, starts) / counts for values in (self.times_s, self.force_n))
        trends = [
            model.fit(times_s[:, None], (force_n + self.shifts_n[batch][:, self.part[starts]]).T, counts)(
                at_s[:, None]
            ).T
            for batch in batches(len(self.shifts_n), starts.size)
        ]
        return np.concatenate(trends)


def shuffle_series(times_s: Array, force_n: Array, stances_s: Array, next_s: Array, orders: Indices) -> ShuffledSeries:
    """Shuffle the samples of a trial-level fit by (shuffle, cycle) orders.

    `stances_s` holds each cycle's first and last instant. Its swing lasts until `next_s`, which is NaN if unknown.
    """
    # Cycles of an angle adjoin, with one sample each, and must not reach each other's.
    half_sample_s = min(np.diff(times_s).min() / 2, np.diff(stances_s).min() / 4 or np.inf)
    starts, stops = np.searchsorted(times_s, [stances_s[:, 0] - half_sample_s, stances_s[:, 1] + half_sample_s])
    swing_stops = np.searchsorted(times_s, np.nan_to_num(next_s) - half_sample_s)
    swings = swing_stops > stops
    sums_n = np.concatenate([[0], np.cumsum(force_n)])
    stance_n = (sums_n[stops] - sums_n[starts]) / (stops - starts)
    swing_n = (sums_n[swing_stops] - sums_n[stops]) / np.where(swings, swing_stops - stops, 1)
    swing_orders = orders[swings[orders]].reshape(len(orders), -1)
    unmoved = np.zeros((len(orders), int(not swings.any())))
    shifts_n = np.hstack([stance_n[orders] - stance_n, swing_n[swing_orders] - swing_n[swings], unmoved])

    samples = np.arange(times_s.size)
    cycle = np.searchsorted(starts, samples, side="right") - 1
    between_swings = (swing_stops[swings][:-1] + stops[swings][1:]) / 2
    nearest_swing = np.searchsorted(between_swings, samples, side="right")
    part = np.where((cycle >= 0) & (samples < stops[cycle]), cycle, starts.size + nearest_swing)
    return ShuffledSeries(times_s, force_n, part, shifts_n)


def matched_keys(keys: Array, stances_s: Array, middles_s: Array, spare: Array) -> Array:
    """Sort keys for another segmentation of the same steps: those of the stance that holds each middle, if one does."""
    if not len(stances_s):
        return spare
    holder = np.maximum(np.searchsorted(stances_s[:, 0], middles_s, side="right") - 1, 0)
    matched = (stances_s[holder, 0] <= middles_s) & (middles_s <= stances_s[holder, 1])
    # Under drift several steps can merge into one contact. They must not stay together.
    matched &= np.bincount(holder[matched], minlength=len(stances_s))[holder] == 1
    return np.where(matched, keys[:, holder], spare)
