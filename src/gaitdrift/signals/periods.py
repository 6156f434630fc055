"""The period of a signal that repeats, and the same place in each of its cycles. Times are in samples."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal, stats

from gaitdrift.arrays import Array, Mask, moving_median

_SHORTEST = 8  # samples in a period
# One less the correlation of neighbouring cycles. A few cycles must be more alike than many, to be no accident.
_REPEATS, _MOST_UNLIKE = (1.5, 2.5, 4.0), (0.04, 0.2, 0.5)
_ROUGHLY_ALIKE = 0.7
_NODES = 200  # in a cycle, once time is counted in cycles
_BAND = 0.35  # SD of the band around the fundamental, as a fraction of it
_REACH = 30  # nodes by which a mark may move
_LEAST_SEEN = 0.4  # of the stretch that a mark is fitted to, so that one may lie at the recording's very end
_CLEAR_SKEW = 0.5
_LEAST_LIKENESS, _LEAST_SIZE = 0.6, 0.35  # of a cycle, beside the usual one


@dataclass(frozen=True)
class Marks:
    """A cycle runs from each mark to the next."""

    at: Array
    alike: Mask  # for each cycle, whether it has the usual shape and size


def _filled(values: Array) -> Array:
    known = np.flatnonzero(np.isfinite(values))
    return ndimage.median_filter(np.interp(np.arange(values.size), known, values[known]), 3, mode="nearest")


def _repeats(values: Array, fewest_repeats: float) -> tuple[Array, Array]:
    """The lags at which the signal is most like itself, and how unlike it is there by YIN's measure.

    The variance of the difference is used in place of its square, so that a drifting zero does not count.
    """
    known = np.flatnonzero(np.isfinite(values))
    if known.size < _SHORTEST * fewest_repeats or not np.ptp(values[known]):
        return np.zeros(0), np.zeros(0)
    x = _filled(values[known[0] : known[-1] + 1])
    x, lags = x - x.mean(), np.arange(1, int(x.size / fewest_repeats) + 2)
    count, sums, squares = x.size - lags, np.cumsum(x), np.cumsum(x**2)
    early, late = sums[count - 1] / count, (sums[-1] - sums[lags - 1]) / count
    spread = (squares[count - 1] + squares[-1] - squares[lags - 1]) / count - early**2 - late**2
    covariance = signal.correlate(x, x, method="fft")[x.size - 1 + lags] / count - early * late
    difference = np.maximum(spread - 2 * covariance, 0)
    unlike = difference * lags / np.maximum(np.cumsum(difference), np.finfo(float).tiny)
    dips = signal.find_peaks(-unlike, prominence=0.01)[0]
    # The rest before a single movement is like the rest after it, but holds little of the variance.
    dips = dips[(lags[dips] >= _SHORTEST) & (spread[dips] > 0.8 * x.var())]
    return lags[dips].astype(float), unlike[dips]


def period_of(values: Array, fewest_repeats: float) -> float:
    """The shortest lag at which the signal is about as like itself as at any; NaN if it does not repeat."""
    lags, unlike = _repeats(values, fewest_repeats)
    if lags.size:
        known = np.flatnonzero(np.isfinite(values))
        clear = unlike < np.interp((np.ptp(known) + 1) / lags, _REPEATS, _MOST_UNLIKE)
        lags, unlike = lags[clear], unlike[clear]
    if not lags.size:
        return np.nan
    first = lags[unlike < unlike.min() + 0.1][0]
    near = (lags >= first) & (lags < 1.2 * first)  # noise makes several dips of one
    return float(lags[near][unlike[near].argmin()])


def _single_period(values: Array, period: float, shortest: float) -> float:
    """A half or a third of the period, if that is no less than `shortest` and the signal roughly repeats after it.

    A flaw in every second or third stride makes the signal most like itself after two or three strides.
    """
    if not period >= 2 * shortest:
        return period
    lags, unlike = _repeats(values, 2.3)
    for strides in (3, 2):
        fits = (np.abs(lags * strides / period - 1) < 0.1) & (unlike < _ROUGHLY_ALIKE)
        if fits.any() and period / strides >= shortest:
            return period / strides
    return period


def local_periods(values: Array, window: int, fewest_repeats: float, shortest_stride: float = np.inf) -> Array:
    """The period at each sample, since cadence may change. All NaN if the signal does not repeat.

    A period that holds several strides is divided, down to the recording's usual period. Give `shortest_stride` for a
    signal that never repeats from step to step, such as a knee's: its periods may be divided down to that.
    """
    starts = np.arange(0, values.size - window + 1, max(window // 2, 1))
    periods = np.array([period_of(values[start : start + window], 2.3) for start in starts])
    found = np.isfinite(periods)
    if found.sum() < max(3, 0.1 * found.size):
        return np.full(values.size, _single_period(values, period_of(values, fewest_repeats), shortest_stride))
    starts, periods = starts[found], periods[found]
    usual = np.quantile(periods, 0.5, weights=1 / periods, method="inverted_cdf")  # the median over cycles
    shortest = min(shortest_stride, 0.8 * usual)
    single = [_single_period(values[at : at + window], own, shortest) for at, own in zip(starts, periods, strict=True)]
    return np.interp(np.arange(values.size), starts + window / 2, moving_median(np.array(single), 5))


def _fundamental_falls(x: Array) -> np.ndarray:
    """Where the fundamental falls through zero. Unlike a peak, this cannot jump from one hump to another."""
    # Each end goes on as the cycle beside it did, so that the filter does not bend it.
    before, after = x[:_NODES] - x[_NODES] + x[0], x[-_NODES:] - x[-_NODES - 1] + x[-1]
    padded = np.concatenate([before, before, x, after, after])
    harmonic = fft.rfftfreq(padded.size) * _NODES
    gain = np.exp(-0.5 * ((harmonic - 1) / _BAND) ** 2) * np.minimum(2 * harmonic, 1) ** 2
    wave = fft.irfft(fft.rfft(signal.detrend(padded)) * gain, padded.size)
    falls = np.flatnonzero((wave[:-1] > 0) & (wave[1:] <= 0)) - 2 * _NODES
    return falls[(falls > -_NODES // 2) & (falls < x.size + _NODES // 2)]


def _usual(segments: Array) -> Array:
    """The median of the segments that move, each about its own mean. Standing still must not outvote gait."""
    centred = segments - segments.mean(axis=1, keepdims=True)
    sizes = centred.std(axis=1)
    return np.median(centred[sizes >= 0.5 * np.percentile(sizes, 90)], axis=0)


def _best_shift(stretch: Array, template: Array) -> float:
    """Where the template fits best, from the stretch's middle, whatever its level and size. NaN if nowhere."""
    windows = sliding_window_view(stretch, template.size)
    taper = signal.windows.cosine(template.size)  # the strides on either side may differ in pace
    weights = np.isfinite(windows) * taper
    seen = np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
    own, usual = (
        np.sqrt(weights) * (each - (weights * each).sum(axis=1, keepdims=True) / seen)
        for each in (np.nan_to_num(windows), template)
    )
    squares = (own**2).sum(axis=1), (usual**2).sum(axis=1)
    # On one flank alone a change of size looks like a shift, so beside an end or a gap the size must fit too.
    is_whole = np.isfinite(windows[len(windows) // 2]).all()
    scale = np.sqrt(np.prod(squares, axis=0)) if is_whole else np.mean(squares, axis=0)
    likeness = np.divide((own * usual).sum(axis=1), scale, out=np.full(len(own), np.nan), where=scale > 0)
    likeness[seen[:, 0] < _LEAST_SEEN * taper.sum()] = np.nan
    if np.isnan(likeness).all():
        return np.nan
    best = int(np.nanargmax(likeness))
    if not 0 < best < likeness.size - 1:
        return np.nan
    left, top, right = likeness[best - 1 : best + 2]
    return float(best - likeness.size // 2 + (left - right) / (2 * min(left - 2 * top + right, -1e-15)))


def _alike(x: Array, marks: Array) -> Mask:
    if marks.size < 2:
        return np.zeros(0, dtype=bool)
    cycles = np.interp(np.linspace(marks[:-1], marks[1:], 50, axis=1), np.arange(x.size), x)
    cycles, usual = cycles - cycles.mean(axis=1, keepdims=True), _usual(cycles)
    along = cycles @ usual / np.linalg.norm(usual)
    return (along > _LEAST_LIKENESS * np.linalg.norm(cycles, axis=1)) & (along > _LEAST_SIZE * np.linalg.norm(usual))


def _flexion_sign(knee: Array) -> float:
    """Models differ in it. A knee is bent far for a short time; a stiff one is not, and is told by its level."""
    skew, level = stats.skew(signal.detrend(knee)), np.median(knee)
    if abs(skew) > _CLEAR_SKEW:
        return float(np.sign(skew))
    level_deg = np.degrees(level) if np.abs(knee).max() < 2 * np.pi else level
    # Some give the angle between thigh and shank, which is 180° when they are in line.
    return float(np.copysign(1, level) * (-1 if abs(level_deg) > 100 else 1))


def cycle_marks(values: Array, periods: Array, *, is_knee: bool) -> Marks:
    """The same place in each cycle: where a knee is straightest after its swing, or else where the fundamental falls.

    Each mark is fitted to the signal close by. A filter's phase would smooth the stride times, and would turn a
    drift anywhere in the cycle into a shift of all of it.
    """
    samples, clock = np.arange(values.size), np.append(0, np.cumsum(_NODES / periods[1:]))
    at_node = np.interp(np.arange(int(clock[-1]) + 1), clock, samples)
    x = np.interp(at_node, samples, ndimage.gaussian_filter1d(_filled(values), np.median(periods) / 100))
    if x.size <= _NODES + 1:
        return Marks(np.zeros(0), np.zeros(0, dtype=bool))
    if is_knee:
        x *= _flexion_sign(x)
    margin, half, falls = 2 * _NODES, _NODES // 2, _fundamental_falls(x)
    around = falls[:, None] + np.arange(-half, half + 1)
    # Beyond an end, the neighbouring cycle stands in.
    usual = _usual(x[around + _NODES * (around < 0) - _NODES * (around >= x.size)])
    anchor, width = half, _NODES // 5
    if is_knee:  # a stiff or crouched one may have no trough there
        troughs = signal.find_peaks(-usual, prominence=0.01 * np.ptp(usual))[0]
        if (troughs := troughs[np.abs(troughs - half) < _REACH]).size:
            anchor, width = int(troughs[np.abs(troughs - half).argmin()]), _NODES // 10
    is_gap = np.interp(at_node, samples, np.isnan(values).astype(float)) > 0
    seen = np.pad(np.where(is_gap, np.nan, x), margin, constant_values=np.nan)
    rough, reach = falls + anchor - half, width + _REACH
    template = usual[anchor - width : anchor + width + 1]
    shifts = np.array([_best_shift(seen[margin + at - reach : margin + at + reach + 1], template) for at in rough])
    marks = (rough + shifts)[np.isfinite(shifts)]
    marks = marks[(marks > -2) & (marks < x.size + 1)].clip(0, x.size - 1)
    marks = marks[np.diff(marks, prepend=-np.inf) > _REACH]
    return Marks(np.interp(marks, np.arange(x.size), at_node), _alike(x, marks))
