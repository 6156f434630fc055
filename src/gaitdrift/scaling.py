"""Scaling exponents: detrended fluctuation analysis (DFA) and the madogram.

Both give 0.5 for uncorrelated noise, more for a persistent series and less for an anti-persistent one. `dfa` and
`madogram` check their input and take one series. The `_rows` forms take many simulated series at once, unchecked.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array, Indices
from gaitdrift.errors import InputError
from gaitdrift.stats.compiled import kernel
from gaitdrift.stats.series import checked_series

Lengths = tuple[int, ...]  # of the bouts that a series is made of, in order

FEWEST_BOX_SIZES = 3
_FEWEST_BOXES = 4
_FEWEST_FOR_MADOGRAM = 10
_STEPS_PER_OCTAVE = 8


@dataclass(frozen=True)
class Dfa:
    """F(n), in the series' units, and the line through log F(n) against log n."""

    alpha: float
    box_sizes: Indices
    fluctuation: Array
    r_squared: float


@kernel
def _box_squares(profile: Array, size: int, order: int) -> tuple[float, float]:
    """The squares about each box's polynomial, and about its first value, summed over the whole boxes of a bout."""
    # Gram's polynomials 1, u, u² - c2 and u³ - c3 u are orthogonal on a box, so the fit needs no system of equations.
    n = float(size)
    middle, c2, c3 = (n - 1) / 2, (n * n - 1) / 12, (3 * n * n - 7) / 20
    norm1 = n * c2
    norm2 = norm1 * (n * n - 4) / 15
    weight0, weight1 = 1 / n, 1 / norm1
    weight2 = 1 / norm2 if order > 1 else 0.0
    weight3 = 140 / (9 * norm2 * (n * n - 9)) if order > 2 else 0.0
    left = total = 0.0
    for start in range(0, profile.size - size + 1, size):
        box = profile[start : start + size]
        squares = s0 = s1 = s2 = s3 = 0.0
        for i in range(size):
            y, u = box[i] - box[0], i - middle
            squares += y * y
            s0 += y
            s1 += y * u
            s2 += y * u * u
            s3 += y * u * u * u
        p2, p3 = s2 - c2 * s0, s3 - c3 * s1
        left += squares - weight0 * s0 * s0 - weight1 * s1 * s1 - weight2 * p2 * p2 - weight3 * p3 * p3
        total += squares
    return left, total


@kernel
def _dfa(rows: Array, edges: Indices, sizes: Indices, order: int, results: Array) -> None:
    """Fill each row of `results` with alpha, r² and F(n)."""
    profile = np.empty(rows.shape[1])
    for row in range(rows.shape[0]):
        x, scale = rows[row], 0.0
        for i in range(x.size):
            scale = max(scale, abs(x[i] - x[0]))
        for bout in range(edges.size - 1):
            first, stop = edges[bout], edges[bout + 1]
            mean = level = 0.0
            for i in range(first, stop):
                mean += x[i] - x[first]
            mean /= stop - first
            for i in range(first, stop):
                level += (x[i] - x[first] - mean) / scale
                profile[i] = level
        su = sv = suu = suv = svv = 0.0
        for k in range(sizes.size):
            left = total = 0.0
            count = 0
            for bout in range(edges.size - 1):
                bout_left, bout_total = _box_squares(profile[edges[bout] : edges[bout + 1]], sizes[k], order)
                left += bout_left
                total += bout_total
                count += (edges[bout + 1] - edges[bout]) // sizes[k] * sizes[k]
            # Less than this is rounding error: the polynomial fits exactly.
            fluctuation = math.sqrt(left / count) if left > 1e-13 * total else math.nan
            results[row, 2 + k] = fluctuation * scale
            u, v = math.log(sizes[k]), math.log(fluctuation)
            su, sv, suu, suv, svv = su + u, sv + v, suu + u * u, suv + u * v, svv + v * v
        suu, suv, svv = suu - su * su / sizes.size, suv - su * sv / sizes.size, svv - sv * sv / sizes.size
        results[row, 0], results[row, 1] = suv / suu, suv * suv / (suu * svv)


@lru_cache(maxsize=1024)
def _edges(lengths: Lengths) -> Indices:
    return np.cumsum([0, *lengths], dtype=np.intp)


@lru_cache(maxsize=1024)
def box_sizes(lengths: Lengths, order: int, min_box: int | None = None, max_box: int | None = None) -> tuple[int, ...]:
    """Sizes from `min_box` in steps of 2^(1/8), rounded, without repeats.

    They start at 2(order + 1) by default, and end at the largest of which four boxes fit: N/4 for one bout.
    """
    smallest = min_box or 2 * (order + 1)
    largest = min(max_box or max(lengths), max(lengths))
    steps = math.ceil(_STEPS_PER_OCTAVE * math.log2(max(largest / smallest, 1))) + 1
    sizes = sorted({int(smallest * 2 ** (step / _STEPS_PER_OCTAVE) + 0.5) for step in range(steps)})
    fewest = 1 if max_box else _FEWEST_BOXES
    return tuple(size for size in sizes if size <= largest and sum(n // size for n in lengths) >= fewest)


def bout_lengths(bouts: ArrayLike | None, size: int) -> Lengths:
    """The length of each run of equal labels."""
    if bouts is None:
        return (size,)
    labels = np.asarray(bouts)
    if labels.shape != (size,) or (labels != labels).any():
        raise InputError(f"bouts must hold one label, not NaN, for each of the {size} values.")
    return tuple(np.diff([0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1), size]).tolist())


def _whole(value: float, name: str, lowest: int) -> int:
    if not (isinstance(value, int | float | np.number) and value >= lowest and float(value).is_integer()):
        raise InputError(f"dfa: {name} must be a whole number of at least {lowest}, not {value!r}.")
    return int(value)


def dfa(
    x: ArrayLike,
    order: int = 1,
    *,
    min_box: int | None = None,
    max_box: int | None = None,
    bouts: ArrayLike | None = None,
) -> Dfa:
    """Detrended fluctuation analysis of order 1 to 3, as PhysioNet's `dfa` does it.

    Boxes run from the start without overlap, the remainder is dropped, and squared residuals are pooled before the
    root. Their sizes are those of `box_sizes`. `bouts` labels each value with its bout: boxes are then pooled over the
    bouts, and none crosses from one to the next.
    """
    if order not in (1, 2, 3):
        raise InputError(f"dfa: order must be 1, 2 or 3, not {order!r}.")
    order = int(order)
    min_box = None if min_box is None else _whole(min_box, "min_box", order + 2)
    max_box = None if max_box is None else _whole(max_box, "max_box", order + 2)
    series = checked_series(x, "dfa: x", 2)
    lengths = bout_lengths(bouts, series.size)
    sizes = np.array(box_sizes(lengths, order, min_box, max_box), dtype=np.intp)
    if sizes.size < FEWEST_BOX_SIZES:
        raise InputError(
            f"dfa: x is too short, or the box range too narrow: {series.size} values give {sizes.size} box sizes from "
            f"{min_box or 2 * (order + 1)} to {max_box or 'N/4'}, and at least {FEWEST_BOX_SIZES} are needed."
        )
    results = np.empty((1, 2 + sizes.size))
    _dfa(series[None], _edges(lengths), sizes, order, results)
    alpha = float(results[0, 0])
    if math.isnan(alpha):
        raise InputError(f"dfa: x has no fluctuation left after detrending of order {order}, so it has no exponent.")
    return Dfa(alpha, sizes, results[0, 2:], float(results[0, 1]))


def dfa_rows(
    rows: Array, lengths: Lengths, order: int, min_box: int | None = None, max_box: int | None = None
) -> Array:
    """The DFA exponent of each row, or NaN where it has none."""
    sizes = np.array(box_sizes(lengths, order, min_box, max_box), dtype=np.intp)
    results = np.full((len(rows), 2 + sizes.size), np.nan)
    if sizes.size >= FEWEST_BOX_SIZES:
        _dfa(np.require(rows, float, ["C", "W"]), _edges(lengths), sizes, order, results)
    return results[:, 0]


def madogram_rows(rows: Array, lengths: Lengths, *, centre: bool = True) -> Array:
    """The madogram exponent of each row, or NaN where it has none."""
    lag1, lag2 = np.zeros((2, len(rows)))
    bouts = [bout for bout in np.split(rows, _edges(lengths)[1:-1], axis=1) if bout.shape[1] > 2]
    for bout in bouts:
        steps = bout[:, 1:]  # of the cumulative sum
        if centre:
            shifted = bout - bout[:, :1]  # so that a constant bout gives exactly zero
            steps = shifted[:, 1:] - shifted.mean(axis=1, keepdims=True)
        lag1 += np.abs(steps).sum(axis=1)
        lag2 += np.abs(steps[:, 1:] + steps[:, :-1]).sum(axis=1)
    count = sum(bout.shape[1] - 1 for bout in bouts)
    valid = lag2 > 1e-12 * lag1
    alpha = np.full(len(rows), np.nan)
    alpha[valid] = np.log2(lag2[valid] / lag1[valid] * count / (count - len(bouts)))
    return alpha


def madogram(x: ArrayLike, *, bouts: ArrayLike | None = None) -> float:
    """The madogram exponent: 2 less the fractal dimension of the cumulative sum of the centred series.

    It compares that sum's mean absolute change at lags 1 and 2 (Kozłowska et al. 2020, equations 11 to 13). With
    `bouts`, a label for each value, each bout is centred by itself and no lag crosses from one to the next.
    """
    series = checked_series(x, "madogram: x", _FEWEST_FOR_MADOGRAM)
    lengths = bout_lengths(bouts, series.size)
    if max(lengths) < _FEWEST_FOR_MADOGRAM:
        raise InputError(f"madogram: the bouts are too short. One must have at least {_FEWEST_FOR_MADOGRAM} values.")
    alpha = float(madogram_rows(series[None], lengths)[0])
    if math.isnan(alpha):
        raise InputError("madogram: x is constant in each bout or alternates exactly, so it has no exponent.")
    return alpha
