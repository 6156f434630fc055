"""The drift at every sample, from its level in each unloaded phase."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import CubicSpline

from gaitdrift.arrays import Array

METHODS = ("spline", "stepwise")
_HOLE_SPACINGS = 2.5  # knots further apart than this many usual spacings have a hole between them
_END_KNOTS = (8, 6, 4)  # fewer only where the drift bends too much for more
_CHUNK = 1 << 18


def departures(at: Array, levels: Array) -> Array:
    """How far each level lies from the cubic through two neighbours on either side. The outer four have none."""
    inner = np.arange(2, at.size - 2)
    offsets = (-2, -1, 1, 2)
    expected = np.zeros(inner.size)
    for own in offsets:
        others = [at[inner + other] for other in offsets if other != own]
        expected += levels[inner + own] * np.prod([(at[inner] - x) / (at[inner + own] - x) for x in others], axis=0)
    return levels[inner] - expected


def _simplest_trend(at: Array, levels: Array, noise: float, highest_degree: int) -> tuple[Callable[..., Array], bool]:
    """The polynomial of lowest degree that fits within the noise, or else of the highest; and whether it fits."""
    middle, half_span = (at[0] + at[-1]) / 2, (at[-1] - at[0]) / 2
    for degree in range(min(highest_degree, max(at.size - 2, 1)) + 1):
        basis = np.vander((at - middle) / half_span, degree + 1, increasing=True)
        coefficients = np.linalg.solve(basis.T @ basis, basis.T @ levels)
        left = levels - basis @ coefficients
        if fits := bool(np.sqrt(left @ left / at.size) <= 1.5 * noise):
            break
    return lambda samples: polyval((samples - middle) / half_span, coefficients), fits


def _bridge(at: Array, levels: Array, left: int, spacing: float, noise: float) -> tuple[Array, Array]:
    """Knots for the hole after knot `left`. A bare spline would carry the noise in its edges' slopes far into it."""
    edges = at[left : left + 2]
    width = edges[1] - edges[0]
    near = slice(*np.searchsorted(at, edges + np.array([-1, 1]) * max(width, 4 * spacing)))
    supported = min(edges[0] - at[near][0], at[near][-1] - edges[1]) >= width / 4
    trend, _ = _simplest_trend(at[near], levels[near], noise, 3 if supported else 1)
    inside = np.linspace(edges[0], edges[1], round(width / spacing) + 1)[1:-1]
    return inside, trend(inside) + np.interp(inside, edges, levels[left : left + 2] - trend(edges))


def _beyond(at: Array, levels: Array, samples: Array, spacing: float, noise: float) -> Array:
    """The drift before the first knot, which is at 0.

    A spline runs away there. This follows the first knots' trend for half their span, at not much more than the
    steepest slope between them, and then holds.
    """
    for count in _END_KNOTS:
        trend, fits = _simplest_trend(at[:count], levels[:count], noise, 3)
        if fits:
            break
    samples = np.maximum(samples, -count / 2 * spacing)
    most = 1.5 * np.abs(np.diff(levels[:count]) / np.diff(at[:count])).max() * -samples
    return levels[0] + np.clip(trend(samples) - trend(0), -most, most)


def _spline(at: Array, levels: Array, size: int) -> Array:
    spacing = float(np.median(np.diff(at)))
    noise = float(np.median(np.abs(departures(at, levels)))) if at.size > 4 else 0.0  # about one SD of a level
    holes = np.flatnonzero(np.diff(at) > _HOLE_SPACINGS * spacing).tolist()
    knots, values = np.hstack([(at, levels), *(_bridge(at, levels, left, spacing, noise) for left in holes)])
    order = np.argsort(knots)
    knots, values = knots[order], values[order]
    spline = CubicSpline(knots, values)
    drift = np.empty(size)
    for start in range(0, size, _CHUNK):
        drift[start : start + _CHUNK] = spline(np.arange(start, min(start + _CHUNK, size)))

    head, tail = np.arange(np.ceil(at[0]), dtype=np.intp), np.arange(int(at[-1]) + 1, size)
    drift[head] = _beyond(knots - at[0], values, head - at[0], spacing, noise)
    drift[tail] = _beyond(at[-1] - knots[::-1], values[::-1], at[-1] - tail, spacing, noise)
    return drift


def _stepwise(at: Array, levels: Array, size: int) -> Array:
    per_step = np.concatenate([levels[:1], (levels[:-1] + levels[1:]) / 2, levels[-1:]])
    return np.repeat(per_step, np.diff(np.ceil(at), prepend=0, append=size).astype(np.intp))


def drift_through(at: Array, levels: Array, size: int, method: str = "spline") -> Array:
    """`size` samples of drift, from `levels` at the rising sample positions `at`. NaN levels are passed over."""
    known = np.isfinite(levels)
    at, levels = at[known], levels[known]
    if at.size < 2:
        return np.full(size, levels[0] if at.size else np.nan)
    return (_spline if method == "spline" else _stepwise)(at, levels, size)
