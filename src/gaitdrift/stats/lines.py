"""A least-squares line in time at each node of (..., cycle, node) curves: one series, or thousands at once.

Times are (cycle, node), or have a single column that serves all nodes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats.compiled import kernel
from gaitdrift.stats.random_fields import dot, roughness_from


@dataclass(frozen=True)
class CurveSums:
    """Curves' mean, and what a test needs of their residuals r. Arrays are (..., node)."""

    count: int
    level: Array
    squares: Array  # the sum of r²
    to_next: Array  # the sum of squares of r's change from this node to the next
    to_second: Array  # and to the one after that


@dataclass(frozen=True)
class Lines(CurveSums):
    """The same with r taken about the lines, whose level is that at the mean time."""

    slope: Array
    lagged: Array  # the sum of r times the next cycle's r
    crossed: Array  # the sum of r times the x of both neighbouring cycles
    first: Array  # the first cycle's r
    last: Array
    mean_time: Array
    offsets: Array  # (cycle, node or 1): the times less their mean, x

    @property
    def spread(self) -> Array:
        return dot(self.offsets, self.offsets)

    def less(self, level: Array | float, slope: Array | float) -> CurveSums:
        """`sum_curves` of the curves less another line, without going through them again. All nodes share the times."""
        left = (self.slope - slope) * np.sqrt(self.spread)
        to_next, to_second = self.to_next.copy(), self.to_second.copy()
        to_next[..., :-1] += (left[..., 1:] - left[..., :-1]) ** 2
        to_second[..., :-2] += (left[..., 2:] - left[..., :-2]) ** 2
        return CurveSums(self.count, self.level - level, self.squares + left**2, to_next, to_second)


@kernel
def _add_up(curves: Array, offsets: Array, weights: Array, neighbours: Array, sums: Array) -> None:
    """Fill `sums`, which is (field, run, node) zeros, with the fields of `Lines`. Slopes are `weights` times curves."""
    runs, cycles, nodes = curves.shape
    for run in range(runs):
        level, squares, to_next, to_second = sums[0, run], sums[1, run], sums[2, run], sums[3, run]
        slope, lagged, crossed, first, left = sums[4, run], sums[5, run], sums[6, run], sums[7, run], sums[8, run]
        # Against the first cycle, a large mean costs no digits.
        for cycle in range(1, cycles):
            for node in range(nodes):
                change = curves[run, cycle, node] - curves[run, 0, node]
                level[node] += change
                slope[node] += weights[cycle, node] * change
        for node in range(nodes):
            level[node] = curves[run, 0, node] + level[node] / cycles
            first[node] = curves[run, 0, node] - level[node] - slope[node] * offsets[0, node]
        for cycle in range(cycles):
            for node in range(nodes):
                residual = curves[run, cycle, node] - level[node] - slope[node] * offsets[cycle, node]
                squares[node] += residual * residual
                lagged[node] += residual * left[node]
                crossed[node] += residual * neighbours[cycle, node]
                left[node] = residual
            for node in range(nodes - 1):
                change = left[node + 1] - left[node]
                to_next[node] += change * change
            for node in range(nodes - 2):
                change = left[node + 2] - left[node]
                to_second[node] += change * change


def _fitted(curves: Array, mean_time: Array, offsets: Array, weights: Array) -> Lines:
    cycles, nodes = curves.shape[-2:]
    in_time = np.zeros((3, cycles, nodes))
    in_time[0], in_time[1] = offsets, weights
    in_time[2, 1:] += offsets[:-1]
    in_time[2, :-1] += offsets[1:]
    runs = np.require(curves, float, ["C", "W"]).reshape(-1, cycles, nodes)
    sums = np.zeros((9, len(runs), nodes))
    _add_up(runs, *in_time, sums)
    level, squares, to_next, to_second, *of_lines = sums.reshape(9, *curves.shape[:-2], nodes)
    slope, lagged, crossed, first, last = of_lines
    return Lines(cycles, level, squares, to_next, to_second, slope, lagged, crossed, first, last, mean_time, offsets)


def fit_lines(times_s: Array, curves: Array) -> Lines:
    mean_s = times_s.mean(axis=0, dtype=float)
    offsets_s = times_s - mean_s
    return _fitted(curves, mean_s, offsets_s, offsets_s / dot(offsets_s, offsets_s))


def sum_curves(curves: Array) -> CurveSums:
    never = np.zeros((curves.shape[-2], 1))
    return _fitted(curves, never[0], never, never)


def roughness_of(groups: Sequence[CurveSums], kept: Mask) -> Array:
    """1 / FWHM of the residuals of some groups together."""
    sums = [reduce(np.add, [getattr(each, name) for each in groups]) for name in ("squares", "to_next", "to_second")]
    return roughness_from(sums[0], sums[1], sums[2], kept)


@dataclass(frozen=True)
class Generalised:
    """Lines by generalised least squares. Level and slope are independent at `time`."""

    time: Array
    level: Array
    slope: Array
    count: Array  # how many independent cycles would give as precise a level
    spread: Array  # likewise for the slope
    squares: Array

    def at(self, time: Array) -> tuple[Array, Array]:
        """The level at a time, and its variance in residual variances."""
        offset = time - self.time
        return self.level + self.slope * offset, 1 / self.count + offset**2 / self.spread


def whitened_squares(values: Array, correlation: Array) -> Array:
    """The sum of squares of (cycle, node) values once first-order autoregression is filtered out (Prais-Winsten)."""
    inner, lagged = dot(values[1:-1], values[1:-1]), dot(values[1:], values[:-1])
    return dot(values, values) + correlation * (correlation * inner - 2 * lagged)


def generalised(lines: Lines, correlation: Array) -> Generalised:
    """Fit again, for residuals with this lag-1 correlation.

    Since r adds up to zero, and so do x and x times r, little is left of their whitened sums but the ends.
    """
    x, rho, first, last = lines.offsets, correlation, lines.first, lines.last
    count, at_ends = whitened_squares(np.ones((lines.count, 1)), rho), rho * (1 - rho)
    mean_x, mean_r = at_ends * (x[0] + x[-1]) / count, at_ends * (first + last) / count
    xx = whitened_squares(x, rho) - count * mean_x**2
    xr = -rho * (lines.crossed + rho * (x[0] * first + x[-1] * last)) - count * mean_x * mean_r
    rr = lines.squares + rho * (rho * (lines.squares - first**2 - last**2) - 2 * lines.lagged) - count * mean_r**2
    level, steeper = lines.level + lines.slope * mean_x + mean_r, xr / xx
    return Generalised(lines.mean_time + mean_x, level, lines.slope + steeper, count, xx, rr - xr * steeper)
