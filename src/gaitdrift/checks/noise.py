"""Smooth Gaussian noise of unit variance, as (run, cycle, node) arrays."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from gaitdrift.arrays import Array

_BATCH_VALUES = 700_000  # in an array: enough to hide Python's overhead, and a bound on memory


def batches(runs: int, values_per_run: int) -> Iterator[slice]:
    size = max(_BATCH_VALUES // values_per_run, 1)
    return (slice(start, min(start + size, runs)) for start in range(0, runs, size))


@lru_cache(maxsize=8)
def _modes(nodes: int, fwhm: float) -> Array:
    """The few (mode, node) curves whose sum, with independent normal weights, is white noise after smoothing."""
    distance = np.subtract.outer(np.arange(nodes), np.arange(nodes))
    variances, shapes = np.linalg.eigh(np.exp(-2 * np.log(2) * (distance / fwhm) ** 2))
    needed = variances > 1e-6 * variances[-1]
    # An eigenvector's sign is up to the linear algebra library; a seed must give the same noise with any.
    return (shapes[:, needed] * np.sign(shapes[0, needed]) * np.sqrt(variances[needed])).T.copy()


def smooth_noise(rng: np.random.Generator, runs: int, cycles: int, nodes: int, fwhm: float) -> Array:
    """Independent cycles whose smoothness is `fwhm` nodes."""
    modes = _modes(nodes, fwhm)
    weights = rng.standard_normal((runs * cycles, len(modes)), dtype=np.float32)  # which is drawn more quickly
    return (weights.astype(float) @ modes).reshape(runs, cycles, nodes)


def serially_correlated(noise: Array, mean: float, spread: float = 0.0) -> Array:
    """Make each cycle follow the last, by a lag-1 correlation that swings about `mean` with SD `spread`."""
    wave = np.sqrt(2) * np.sin(np.linspace(0, 2 * np.pi, noise.shape[-1]))
    correlation = np.clip(mean + spread * wave, -0.95, 0.95)
    result = noise * np.sqrt(1 - correlation**2)
    result[:, 0] = noise[:, 0]
    for cycle in range(1, noise.shape[1]):
        result[:, cycle] += correlation * result[:, cycle - 1]
    return result
