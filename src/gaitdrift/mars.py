"""Piecewise linear trends by multivariate adaptive regression splines (MARS; Friedman 1991), for one predictor.

The forward pass adds reflected pairs of hinges, max(0, t - knot) and max(0, knot - t). The backward pass deletes terms
one at a time, and the model with the least generalised cross-validation error (GCV) is kept.

The first pair spans a straight line, so each later pair adds only one new direction. Of those pairs, this module keeps
the left and the right half in turn: always keeping one side would flatten that end of many trends. ARESLab leaves the
choice to rounding, so its fits cannot be matched one for one.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.errors import InputError
from gaitdrift.stats.compiled import kernel
from gaitdrift.stats.series import checked_series

# The settings of Kozłowska et al. 2020.
MAX_TERMS = 49
THRESHOLD = 0.001
PENALTY = 2.0

_END_SPAN = 7
FEWEST_SAMPLES = 2 * _END_SPAN + 1
_ROUNDING = 1e-12  # of a sum of squares


@dataclass(frozen=True)
class Mars:
    """The trend at each sample, the knots in the units of t and in order, and the GCV in the squared units of y."""

    trend: Array
    knots: Array
    gcv: float
    n_terms: int  # with the intercept


@lru_cache(maxsize=256)
def _candidates(size: int) -> Indices:
    """The samples that may become knots: Friedman's end span and minimum span, centred in the series."""
    spacing = int((2.9702 + math.log(size)) / 1.7329)
    spare = (size - 2 * _END_SPAN) % spacing
    return np.arange(_END_SPAN + (spare or spacing) // 2, size - _END_SPAN, spacing, dtype=np.intp)


@kernel
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@kernel
def _subtract(a: Array, factor: float, b: Array) -> None:
    for i in range(a.size):
        a[i] -= factor * b[i]


@kernel
def _hinge_dots(x: Array, v: Array, dots: Array) -> None:
    """The product of v with the hinge at every sample, in one pass from the right."""
    tail = total = 0.0
    for i in range(x.size - 1, 0, -1):
        tail += v[i]
        total += (x[i] - x[i - 1]) * tail
        dots[i - 1] = total


@kernel
def _forward(
    x: Array, left: Array, candidates: Indices, threshold: float, basis: Array, factor: Array, z: Array, knots: Indices
) -> int:
    """Grow an orthonormal `basis` of 1, x and hinges, and return its size.

    `left` starts as y and ends as the residual. `factor` gets the terms' coordinates in the basis, and `z` those of y.
    For each candidate, its hinge's squared distance from the model and its product with the residual are updated with
    each new direction, so that trying all candidates costs one pass over the series.
    """
    n, total = x.size, _dot(left, left)
    dots, full, unexplained, product = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    s1 = s2 = 0.0
    for i in range(n - 1, 0, -1):
        step = x[i] - x[i - 1]
        s2 += 2 * step * s1 + (n - i) * step * step
        s1 += (n - i) * step
        full[i - 1] = unexplained[i - 1] = s2
    _hinge_dots(x, left, product)
    for m in range(basis.shape[0]):
        if m >= 2:
            best, gain = -1, 0.0
            for k in candidates:
                if unexplained[k] > 10 * _ROUNDING * full[k] and product[k] * product[k] > gain * unexplained[k]:
                    best, gain = k, product[k] * product[k] / unexplained[k]
            if m == 2:  # the first pair brings the straight line too
                gain += z[1] * z[1]
                best = max(best, candidates[0])
            if best < 0 or gain < threshold * total:
                return m if m > 2 else 1
            knots[m] = best
        new = basis[m]
        for i in range(n):
            new[i] = 1.0 if m == 0 else max(x[i] - x[knots[m]], 0.0)
        for _ in range(2):  # one round of Gram-Schmidt leaves too much behind when knots are close
            for j in range(m):
                along = _dot(new, basis[j])
                factor[j, m] += along
                _subtract(new, along, basis[j])
        factor[m, m] = length = math.sqrt(_dot(new, new))
        for i in range(n):
            new[i] *= 1 / length
        z[m] = _dot(new, left)
        _subtract(left, z[m], new)
        _hinge_dots(x, new, dots)
        for k in candidates:
            unexplained[k] -= dots[k] * dots[k]
            product[k] -= dots[k] * z[m]
    return basis.shape[0]


@kernel
def _backward(factor: Array, z: Array, m: int, squares: float, n: int, penalty: float, kept: Indices) -> float:
    """Prune the m terms. Return the least GCV, with its model in `kept` and its coordinates in `z`.

    A row of the inverse of `factor` is orthogonal to all terms but one, so deleting that term projects the row out.
    """
    dual, current, alive = np.empty((m, m)), np.empty(m), np.empty(m)
    for row in range(m):
        current[row], alive[row] = z[row], 1.0
        for column in range(m):
            value = 1.0 if column == row else 0.0
            for k in range(row, column):
                value -= dual[row, k] * factor[k, column]
            dual[row, column] = value / factor[column, column]
    # From x and right halves to the model's terms, by left half = right half - x + a constant.
    for j in range(3, m, 2):
        _subtract(dual[1], -1.0, dual[j])
    if m > 2:
        _subtract(dual[2], -1.0, dual[1])
    least = math.inf
    for terms in range(m, 0, -1):
        freedom = 1 - (terms + penalty * (terms - 1) / 2) / n
        gcv = squares / n / (freedom * freedom) if freedom > 0 else math.inf
        if gcv <= least + _ROUNDING * _ROUNDING:  # of two exact fits, the smaller
            least = gcv
            for j in range(m):
                z[j], kept[j] = current[j], alive[j] > 0
        weakest, cost = 0, math.inf
        for j in range(1, m):
            if alive[j]:
                along = _dot(dual[j], current)
                increase = along * along / _dot(dual[j], dual[j])
                if increase < cost:
                    weakest, cost = j, increase
        gone = dual[weakest]
        alive[weakest], norm = 0.0, _dot(gone, gone)
        squares += cost
        _subtract(current, _dot(gone, current) / norm, gone)
        for j in range(1, m):
            if alive[j]:
                _subtract(dual[j], _dot(gone, dual[j]) / norm, gone)
    return least


def _fit(t: Array, y: Array, max_terms: int, threshold: float, penalty: float) -> tuple[Array, Indices, float, int]:
    """The trend, the samples that are knots (the first pair's may come twice), the GCV and the number of terms."""
    # Both are scaled to about 1, so that no tolerance depends on the units.
    mean = y.sum() / y.size
    left = y - mean
    scale = float(np.abs(left).max()) or 1.0
    left /= scale
    x = (t - t[0]) / (t[-1] - t[0])
    candidates = _candidates(y.size)
    most = 2 + min((max_terms - 1) // 2, candidates.size)
    basis, factor, z = np.empty((most, y.size)), np.zeros((most, most)), np.zeros(most)
    knots, kept = np.zeros(most, dtype=np.intp), np.zeros(most, dtype=np.intp)
    m = _forward(x, left, candidates, threshold, basis, factor, z, knots)
    squares = left @ left + z[m:] @ z[m:]
    gcv = _backward(factor, z, m, float(squares), y.size, penalty, kept)
    knots[1] = knots[2]
    chosen = knots[1:][kept[1:] > 0]
    return mean + scale * (z[:m] @ basis[:m]), chosen, gcv * scale * scale, chosen.size + 1


def fit(
    t: ArrayLike, y: ArrayLike, *, max_terms: int = MAX_TERMS, threshold: float = THRESHOLD, penalty: float = PENALTY
) -> Mars:
    """Fit a continuous piecewise linear trend to y at the increasing times t.

    The forward pass stops at `max_terms`, counting the intercept and both halves of each pair, or when a pair explains
    less than `threshold` of the total sum of squares. GCV charges m + penalty (m - 1) / 2 parameters for m terms.
    """
    values, times = checked_series(y, "mars.fit: y", FEWEST_SAMPLES), checked_series(t, "mars.fit: t", 2)
    if times.size != values.size:
        raise InputError(f"mars.fit: t has {times.size} values and y has {values.size}. They must match.")
    if not (rising := times[1:] > times[:-1]).all():
        raise InputError(f"mars.fit: t must increase, but does not at index {rising.argmin() + 1}. Sort both by t.")
    if not (3 <= max_terms < math.inf and 0 <= threshold < 1 and 0 <= penalty < math.inf):
        raise InputError("mars.fit: max_terms must be at least 3, threshold from 0 to below 1, and penalty at least 0.")
    trend, knots, gcv, n_terms = _fit(times, values, int(max_terms), float(threshold), float(penalty))
    return Mars(trend, times[sorted(set(knots.tolist()))], gcv, n_terms)


def fit_rows(
    t: Array, rows: Array, *, max_terms: int = MAX_TERMS, threshold: float = THRESHOLD, penalty: float = PENALTY
) -> tuple[Array, Mask]:
    """The trend of each row, and which of its samples are knots. `t` is shared or has a row each. Unchecked."""
    trends, is_knot = np.empty(rows.shape), np.zeros(rows.shape, dtype=bool)
    for row, (times, values) in enumerate(zip(np.broadcast_to(t, rows.shape), rows, strict=True)):
        trends[row], knots, _, _ = _fit(times, values, int(max_terms), float(threshold), float(penalty))
        is_knot[row, knots] = True
    return trends, is_knot
