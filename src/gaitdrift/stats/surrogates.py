"""Series that keep some properties of a recording and are otherwise random, and exact fractal noise."""

import numpy as np
from scipy import fft

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError

# A long series never quite settles, but is within a small error after a few iterations.
_MOST_ITERATIONS, _FEWEST_ITERATIONS = 200, 20
_SAMPLES_TIMES_ITERATIONS = 100_000


def shuffled(x: Array, count: int, rng: np.random.Generator) -> Array:
    """`count` rows with the values of x in random order."""
    return rng.permuted(np.tile(x, (count, 1)), axis=1)


def _phase(spectrum: np.ndarray) -> np.ndarray:
    size = np.abs(spectrum)
    return (spectrum + (size == 0)) * (1 / (size + (size == 0)))


def iaaft(x: Array, count: int, rng: np.random.Generator) -> Array:
    """Iterated amplitude-adjusted Fourier surrogates, as (count, *x.shape).

    From a shuffle, the data's Fourier amplitudes and then its values are imposed in turn, until the order no longer
    changes. So the values are kept exactly and the spectrum nearly. If x is (channel, sample), the channels' phase
    differences are imposed too, by the one rotation at each frequency that moves them least; that keeps the
    cross-spectrum. For independent surrogates, pass each channel by itself.
    """
    channels = np.atleast_2d(x)
    size = channels.shape[1]
    centred = channels - channels.mean(axis=1, keepdims=True)
    # Standardised, so that no channel outweighs another by its units.
    standard = centred / np.maximum(centred.std(axis=1, keepdims=True), np.finfo(float).tiny)
    standard = standard.astype(np.float32)  # it only decides the order, and is faster
    target, ranked = fft.rfft(standard), np.sort(standard)
    current = rng.permuted(np.tile(standard, (count, 1, 1)), axis=2)
    orders = np.empty(current.shape, dtype=np.intp)
    moving, offsets = np.arange(count), np.arange(0, current.size, size).reshape(count, -1, 1)
    for _ in range(np.clip(_SAMPLES_TIMES_ITERATIONS // size, _FEWEST_ITERATIONS, _MOST_ITERATIONS)):
        rotation = _phase((fft.rfft(current) * target.conj()).sum(axis=1, keepdims=True))
        orders[moving] = order = np.argsort(fft.irfft(target * rotation, size))
        adjusted = np.empty(current.shape, dtype=current.dtype)
        adjusted.ravel()[order + offsets[: moving.size]] = ranked
        changed = (adjusted != current).any(axis=(1, 2))
        current, moving = adjusted[changed], moving[changed]
        if not moving.size:
            break
    surrogates = np.empty(orders.shape)
    np.put_along_axis(surrogates, orders, np.sort(channels), axis=2)
    return surrogates.reshape(count, *x.shape)


def spectrum_error(a: Array, b: Array, surrogate_a: Array, surrogate_b: Array) -> Array:
    """How far each pair of surrogates' cross-spectrum is from that of a and b, relative to its size (both as RMS).

    With b = a, it is the error of the power spectrum.
    """

    def cross(first: Array, second: Array) -> np.ndarray:
        return (fft.rfft(first) * fft.rfft(second).conj())[..., 1:]

    wanted = cross(a, b)
    return np.linalg.norm(cross(surrogate_a, surrogate_b) - wanted, axis=-1) / np.linalg.norm(wanted)


def _stationary(covariance: Array, size: int, count: int, rng: np.random.Generator) -> Array:
    """Gaussian series of a given autocovariance, by embedding it in a circulant matrix."""
    eigenvalues = fft.dct(covariance, type=1).clip(0)
    period = 2 * (covariance.size - 1)
    white = rng.standard_normal((count, 2 * covariance.size)).view(complex)
    white[:, [0, -1]] *= np.sqrt(2)  # only the real part of these two counts
    return np.ascontiguousarray(fft.irfft(white * np.sqrt(eigenvalues * period / 2), period)[:, :size])


def _lags(size: int) -> Array:
    return np.arange(fft.next_fast_len(size, real=True) + 1.0)


def fractional_gaussian_noise(hurst: float, size: int, count: int, rng: np.random.Generator) -> Array:
    """`count` rows of exact fractional Gaussian noise of unit variance."""
    if not 0 < hurst < 1:
        raise InputError(f"The Hurst exponent must lie between 0 and 1, not {hurst}.")
    lags, power = _lags(size), 2 * hurst
    return _stationary(((lags + 1) ** power - 2 * lags**power + np.abs(lags - 1) ** power) / 2, size, count, rng)


def fractal_noise(alpha: float, size: int, count: int, rng: np.random.Generator) -> Array:
    """Gaussian series with a scaling exponent between 0 and 2, other than 1.

    Below 1 this is fractional Gaussian noise. Above, it is fractional Brownian motion averaged over each step, which
    continues that family without a jump: in both, the differences' autocovariance is a fourth difference of |lag|^2α.
    """
    if alpha < 1:
        return fractional_gaussian_noise(alpha, size, count, rng)
    lags, power = _lags(size), 2 * alpha
    near = lags[:50]  # further out, the fourth difference is lost in rounding, and the derivative is as good
    stencil = sum(weight * np.abs(near + shift) ** power for shift, weight in enumerate((1, -4, 6, -4, 1), -2))
    derivative = power * (power - 1) * (power - 2) * (power - 3) * lags[50:] ** (power - 4)
    covariance = np.concatenate([stencil, derivative])
    return _stationary(covariance / covariance[0], size, count, rng).cumsum(axis=1)
