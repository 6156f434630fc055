"""Gait wanders by itself, over stretches of any length. These functions tell that from drift, and say what it costs.

The wandering is modelled as fractional Gaussian noise, whose Hurst exponent is 0.5 for independent cycles and nears 1
as they become more persistent. The exponent is not known, so each candidate is weighed by its restricted likelihood.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import chdtrc, softmax

from gaitdrift.arrays import Array

HURSTS = (0.5, 0.6, 0.7, 0.78, 0.85, 0.91, 0.96, 0.99)
FEWEST_FOR_A_TREND = 10
_FINE_HURSTS = tuple(np.arange(0.5, 0.99, 0.025).round(3).tolist())
_SHORT_MEMORIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)  # lag-1 correlations of first-order autoregression
_BIN_MEMORIES = (0.4, 0.7)
_SLOW_HURST, _SLOW_SHARES = 0.95, (0.3, 0.6)  # of the variance
_CAUTION = 0.8  # the share of the plausible noises for which a length must be enough


def _correlations(count: int, hursts: Sequence[float], memories: Sequence[float]) -> Array:
    """(noise, lag): fractional Gaussian noises, and then autoregressions."""
    lags, twice = np.arange(count, dtype=float), 2 * np.array(hursts)[:, None]
    fractional = ((lags + 1) ** twice - 2 * lags**twice + np.abs(lags - 1) ** twice) / 2
    return np.vstack([fractional, np.array(memories).reshape(-1, 1) ** lags])


class Noises(NamedTuple):
    """The kinds of noise that a series may have."""

    whitening: Array  # (noise, value, value): the matrix that makes each white
    log_determinants: Array  # (noise,), of the root of its covariance


def _noises(covariances: Array) -> Noises:
    roots = np.linalg.cholesky(covariances)
    return Noises(np.linalg.inv(roots), np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1))


def _variances_of_sums(correlations: Array) -> Array:
    """(noise, length), from a length of 0. With the nth value, a sum's variance grows by 1 + 2 (r1 + ... + r(n-1))."""
    growth = 2 * np.cumsum(correlations, axis=1) - 1
    return np.pad(np.cumsum(growth, axis=1), ((0, 0), (1, 0)))


@lru_cache(maxsize=48)
def whiteners(count: int, hursts: tuple[float, ...] = HURSTS, memories: tuple[float, ...] = ()) -> Noises:
    """The noises of evenly spaced values."""
    return _noises(np.array([toeplitz(each) for each in _correlations(count, hursts, memories)]))


@lru_cache(maxsize=64)
def whiteners_of_bins(edges: tuple[int, ...]) -> Noises:
    """The noises of the means of consecutive values, in bins that may differ in width."""
    correlations = _correlations(edges[-1], HURSTS, _BIN_MEMORIES)
    # Real strides often wander slowly beneath a scatter that is independent from one to the next.
    slow = _correlations(edges[-1], [_SLOW_HURST], ())
    mixed = np.array(_SLOW_SHARES)[:, None] * slow
    mixed[:, 0] = 1
    of_sums = _variances_of_sums(np.vstack([correlations, mixed]))[:, np.abs(np.subtract.outer(edges, edges))]
    widths = np.diff(edges)
    return _noises(-np.diff(np.diff(of_sums, axis=1), axis=2) / 2 / np.outer(widths, widths))


def _about_a_line(times: Array, values: Array, noises: Noises) -> tuple[Array, Array, Array]:
    """As (noise, column): the restricted log likelihood, the sum of squares about a line, and the line's own."""
    whitening, log_determinants = noises
    basis, triangle = np.linalg.qr(
        whitening @ np.column_stack([np.ones(times.size), (times - times[0]) / np.ptp(times)])
    )
    white = whitening @ (values - values.mean(axis=0))
    fitted = basis.swapaxes(1, 2) @ white
    of_line = fitted[:, 1] ** 2
    left = np.maximum(np.sum((white - basis @ fitted) ** 2, axis=1), 1e-12 * of_line + 1e-300)
    hidden = np.log(np.abs(np.diagonal(triangle, axis1=1, axis2=2))).sum(axis=1)
    return -(times.size - 2) / 2 * np.log(left) - (log_determinants + hidden)[:, None], left, of_line


def trend_p(times: Array, values: Array) -> Array:
    """For each column of (time, column) values, the chance that wandering alone gives so steep a line."""
    likelihood, left, of_line = _about_a_line(times, values, whiteners(times.size))
    return np.sum(softmax(likelihood, axis=0) * chdtrc(1, (times.size - 2) * np.log1p(of_line / left)), axis=0)


@lru_cache(maxsize=8)
def _variances_of_means(most: int) -> Array:
    """(noise, length), for a noise of variance 1."""
    return _variances_of_sums(_correlations(most, _FINE_HURSTS, _SHORT_MEMORIES))[:, 1:] / np.arange(1, most + 1) ** 2


def length_for_precision(series: Array, standard_error: float, most: int) -> float:
    """How many values give a typical series' mean this standard error. Infinite if `most` do not.

    The (time, column) series share one kind of noise, which may also be an autoregression.
    """
    noises = whiteners(len(series), _FINE_HURSTS, _SHORT_MEMORIES)
    likelihood, left, _ = _about_a_line(np.arange(len(series), dtype=float), series, noises)
    belief, variances = softmax(likelihood.sum(axis=1)), left.mean(axis=1) / (len(series) - 2)
    enough = variances[:, None] * _variances_of_means(most) <= standard_error**2
    lengths = np.where(enough.any(axis=1), enough.argmax(axis=1) + 1, np.inf)
    rising = np.argsort(lengths)
    return float(lengths[rising[np.searchsorted(np.cumsum(belief[rising]), _CAUTION)]])
