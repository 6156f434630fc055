"""When a series stops changing, as a person's gait does in the first minutes on a treadmill.

Gait wanders by itself, and for long stretches. So the noise is fractional Gaussian noise of an exponent that is fitted
along with the change, and a start counts as unsettled only if neither that noise nor a straight drift explains it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, softmax

from gaitdrift.arrays import Array
from gaitdrift.stats.trends import growth
from gaitdrift.stats.wandering import HURSTS, whiteners

FEWEST_VALUES = 20
_CANDIDATES = 80
_PRICE_OF_DRIFT = 1.0  # in log likelihood: Akaike's, for one more parameter


@dataclass(frozen=True)
class Settling:
    """Times count from the series' start. By `time`, at most a twentieth of the change is left."""

    time: float
    low: float  # of its interval
    high: float
    p: float  # that noise and a straight drift give such a start


@dataclass(frozen=True)
class _Fits:
    """Of some fixed terms and one further shape at a time, as (exponent, shape)."""

    likelihood: Array  # its logarithm
    ratio: Array  # twice what the shape adds to it
    direction: Array  # (exponent, value, shape): what the shape adds, of length 1
    belief: Array  # (exponent,), given the best shape


def _fits(values: Array, fixed: Array, shapes: Array) -> _Fits:
    whitening, log_determinants = whiteners(values.size, HURSTS)
    basis, triangle = np.linalg.qr(whitening @ fixed)
    white = whitening @ np.column_stack([values, shapes])
    white -= basis @ (basis.swapaxes(1, 2) @ white)
    squares, lengths = np.sum(white[..., :1] ** 2, axis=1), np.maximum(np.linalg.norm(white[..., 1:], axis=1), 1e-12)
    direction = white[..., 1:] / lengths[:, None]
    explained = np.einsum("hv,hvs->hs", white[..., 0], direction)
    left, df = np.maximum(squares - explained**2, 1e-12 * squares), values.size - fixed.shape[1] - 1
    # The restricted likelihood, since each fitted term hides slow noise, which would otherwise be underrated.
    best = np.arange(len(HURSTS)), left.argmin(axis=1)
    hidden = np.log(np.abs(np.diagonal(triangle, axis1=1, axis2=2))).sum(axis=1) + np.log(lengths[best])
    belief = softmax(-df / 2 * np.log(left[best]) - log_determinants - hidden)
    return _Fits(-df / 2 * np.log(left / values.var()), df * np.log(squares / left), direction, belief)


def _searched_p(fits: _Fits) -> float:
    """Hotelling's tube: the chance of a likelihood ratio that is the largest along a path of shapes."""
    likeness = np.abs(np.sum(fits.direction[..., 1:] * fits.direction[..., :-1], axis=1))
    path, ratio = np.arccos(np.minimum(likeness, 1)).sum(axis=1), fits.ratio.max(axis=1)
    return float(fits.belief @ np.minimum(chdtrc(1, ratio) + path / np.pi * np.exp(-ratio / 2), 1))


def fit_settling(times: Array, values: Array, confidence: float = 0.95) -> Settling:
    """`times` count from the start, and are about evenly spaced. The change fades exponentially, or along a ramp."""
    span, level = times[-1], np.ones((times.size, 1))
    candidates = np.geomspace(times[2], 2 * span, _CANDIDATES)
    passed, line = times[:, None] / candidates, (times / span)[:, None]
    shapes = np.hstack([1 - 3 * growth(passed, -3.0), np.maximum(1 - passed, 0)[:, ::-1]])  # one unbroken path
    alone, beside_drift = _fits(values, level, shapes), _fits(values, np.hstack([level, line]), shapes)

    # Each exponent's likelihoods are on one scale once both models count the same degrees of freedom.
    df = values.size - 2
    likelihoods = np.hstack([alone.likelihood, beside_drift.likelihood * df / (df - 1) - _PRICE_OF_DRIFT])
    weights = beside_drift.belief[:, None] * softmax(likelihoods, axis=1)
    by_shape = weights.sum(axis=0).reshape(2, 2, _CANDIDATES).sum(axis=0)
    passed_share = np.cumsum(by_shape[0] + by_shape[1, ::-1])
    low, middle, high = np.searchsorted(passed_share, [(1 - confidence) / 2, 0.5, (1 + confidence) / 2])
    return Settling(
        float(candidates[middle]),
        float(candidates[low - 1]) if low else 0.0,
        float(candidates[min(high + 1, _CANDIDATES - 1)]),
        _searched_p(beside_drift),
    )
