"""Smooth curves of unequal length. Windows are in samples, and shrink to fit a shorter curve."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import signal, sparse

from gaitdrift.arrays import Array
from gaitdrift.signals.padding import by_length

ROBUST_PASSES = 4
CUTOFF, WINDOW = 0.05, 20  # as the Giessen report chose them for 200 samples a cycle
_HIGHEST_CUTOFF = 0.9


@cache
def _low_pass(order: int, cutoff: float) -> tuple[Array, Array]:
    sections = signal.butter(order, cutoff, output="sos")
    return sections, signal.sosfilt_zi(sections)[:, None, :]


def butterworth(curves: Array, order: int, cutoff: float) -> Array:
    """`sosfiltfilt`, with the design and its steady state kept: they take longer than filtering a short curve.

    The ends are mirrored for as long as the filter takes to settle. MATLAB mirrors 3 × order samples, too few for
    a low cutoff, and bends the ends.
    """
    sections, steady = _low_pass(order, cutoff)
    pad = min(int(np.ceil(2 * order / cutoff)), curves.shape[1] - 1)
    values = np.pad(curves, [(0, 0), (pad, pad)], mode="reflect", reflect_type="odd")
    for _ in range(2):
        values = signal.sosfilt(sections, values, zi=steady * values[:, :1])[0][:, ::-1]
    return values[:, pad : pad + curves.shape[1]]


def moving_average(curves: Array, window: int) -> Array:
    """The window shrinks at the ends. An even one reaches a sample further back than forward, as in MATLAB."""
    samples = np.arange(curves.shape[1])
    start, stop = np.maximum(samples - window // 2, 0), np.minimum(samples + (window + 1) // 2, samples.size)
    sums = np.pad(np.cumsum(curves, axis=1), [(0, 0), (1, 0)])
    return (sums[:, stop] - sums[:, start]) / (stop - start)


def savitzky_golay(curves: Array, window: int, degree: int) -> Array:
    """Savitzky-Golay smoothing. A window of even length is made one longer, so that it has a centre."""
    window = min(window | 1, (curves.shape[1] - 1) | 1)
    return signal.savgol_filter(curves, window, degree) if window > degree else curves


def local_regression(curves: Array, window: int, degree: int, robust_passes: int = 0) -> Array:
    """Cleveland's smoother: a polynomial through each sample's `window` nearest ones, with tricube weights.

    Each robust pass fits again with bisquare weights, which reach zero at six median absolute residuals.
    """
    length = curves.shape[1]
    window, samples = min(window, length), np.arange(length)
    near = np.clip(samples - window // 2, 0, length - window)[:, None] + np.arange(window)
    offsets = near - samples[:, None]
    x = offsets / np.maximum(np.abs(offsets).max(axis=1, keepdims=True), 1)
    tricube = (1 - np.abs(x) ** 3) ** 3
    layout = near.ravel(), np.arange(length + 1) * window
    powers = [sparse.csr_array(((tricube * x**power).ravel(), *layout)) for power in range(2 * degree + 1)]
    terms = np.arange(degree + 1)

    def fit(weights: Array, otherwise: Array) -> Array:
        gram = np.stack([(power @ weights.T).T for power in powers], axis=-1)[..., terms[:, None] + terms]
        moments = np.stack([(power @ (weights * curves).T).T for power in powers[: degree + 1]], axis=-1)
        # Where too few samples carry weight, there is no one polynomial.
        sound = np.linalg.det(gram) > 1e-10 * np.prod(gram[..., terms, terms], axis=-1)
        gram[~sound] = np.eye(degree + 1)
        first_row = np.linalg.solve(gram, np.eye(degree + 1)[0])
        return np.where(sound, np.sum(first_row * moments, axis=-1), otherwise)

    fitted = fit(np.ones((1, length)), curves)
    for _ in range(robust_passes):
        misfit = np.abs(curves - fitted)
        rounding = 1e-9 * np.abs(curves).max(axis=1, keepdims=True) + np.finfo(float).tiny
        reach = np.maximum(6 * np.median(misfit, axis=1, keepdims=True), rounding)
        fitted = fit((1 - np.minimum(misfit / reach, 1) ** 2) ** 2, fitted)
    return fitted


def smooth(
    curves: Array,
    method: str = "butterworth",
    *,
    order: int = 5,
    cutoff: float | None = None,
    window: int | None = None,
    degree: int = 2,
    scale: float = 1.0,
) -> Array:
    """Smooth each row of (curve, sample), which may end in NaN but has no gap. `cutoff` is a fraction of Nyquist.

    Without a cutoff or a window, the defaults are taken to suit curves `scale` times as long as theirs.
    """
    cutoff, window = cutoff or min(CUTOFF / scale, _HIGHEST_CUTOFF), window or max(round(WINDOW * scale), 2)
    methods: dict[str, Callable[[Array], Array]] = {
        "none": np.copy,
        "butterworth": partial(butterworth, order=order, cutoff=cutoff),
        "moving_average": partial(moving_average, window=window),
        "lowess": partial(local_regression, window=window, degree=1),
        "loess": partial(local_regression, window=window, degree=2),
        "robust_loess": partial(local_regression, window=window, degree=2, robust_passes=ROBUST_PASSES),
        "savitzky_golay": partial(savitzky_golay, window=window, degree=degree),
    }
    return by_length(curves, methods[method])
