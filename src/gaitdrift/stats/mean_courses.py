"""The time course of a cohort's mean. Subjects are the units, both of its tests and of its resampling."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from gaitdrift.arrays import Array, Indices
from gaitdrift.stats.shape_search import path_length, searched_p
from gaitdrift.stats.time_courses import (
    EXPONENTIAL,
    FLAT,
    LINE,
    STRICTER_FOR_TWO,
    TAU_STEP,
    TWO_EXPONENTIALS,
    UNKNOWN,
    Candidates,
    CourseFit,
    Curve,
    Estimate,
)
from gaitdrift.stats.trends import growth

_MOST_OF_THEM = 0.8  # the mean goes on for as long as this share of the series does
_ROUNDS = 5
_FEWEST_FOR_PERCENTILES = 6  # subjects


def completed(series: Array) -> Array:
    """Fill the gaps of (series, cycle, ...) values with the others' mean there, moved to the series' own level.

    Otherwise the mean would jump wherever a series with a high or a low level lacks a cycle. A cycle that no series
    has stays NaN, and so does a series without any value.
    """
    known = np.isfinite(series)
    if known.all():
        return series
    values, offsets = np.nan_to_num(series), np.zeros_like(series[:, :1])
    at_cycle, in_series = known.sum(axis=0), known.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        common = np.sum((values - offsets) * known, axis=0) / at_cycle.clip(1)
        offsets = np.sum((values - common) * known, axis=1, keepdims=True) / in_series.clip(1)
    return np.where(known, series, np.where((at_cycle > 0) & (in_series > 0), common + offsets, np.nan))


def shared_part(series: Array) -> Array:
    """(subject, cycle) values up to where a fifth of the subjects have ended, with their gaps filled."""
    lengths = series.shape[1] - np.isfinite(series)[:, ::-1].argmax(axis=1)
    return completed(series)[:, : int(np.quantile(lengths, 1 - _MOST_OF_THEM, method="lower"))]


def resampled(groups: Indices, count: int, rng: np.random.Generator) -> Array:
    """(resample, subject): how often each subject is drawn, within its own group."""
    draws = np.zeros((count, groups.size))
    for group in np.unique(groups):
        size = int(np.sum(groups == group))
        draws[:, groups == group] = rng.multinomial(size, np.full(size, 1 / size), count)
    return draws


def _tail(subjects: int, alpha: float) -> float:
    """Hesterberg's (2015) expanded percentile. Plain percentiles give too narrow an interval for few subjects."""
    return float(ndtr(np.sqrt(subjects / (subjects - 1)) * stdtrit(subjects - 1, alpha / 2)))


def _interval(value: float, resamples: Array, subjects: int, alpha: float) -> tuple[float, float]:
    """No resample goes beyond the most extreme subject, which for very few is too near. They also get a t interval."""
    tail = _tail(subjects, alpha)
    low, high = np.quantile(resamples, [tail, 1 - tail], method="nearest")
    if subjects < _FEWEST_FOR_PERCENTILES and np.isfinite(value):
        spread = np.std(resamples[np.isfinite(resamples)]) * np.sqrt(subjects / (subjects - 1))
        margin = stdtrit(subjects - 1, 1 - alpha / 2) * spread
        low, high = min(low, value - margin), max(high, value + margin)
    return float(low), float(high)


@dataclass(frozen=True)
class MeanFit:
    fit: CourseFit
    taus: Array  # (resample,): the single exponential's time constant in each
    subjects: int


class _MeanFitter(Candidates):
    """Least squares on the mean of the subjects. The first row of `_shares` gives the cohort itself."""

    def __init__(self, series: Array, draws: Array, alpha: float) -> None:
        places = np.flatnonzero(np.isfinite(series[0]))
        super().__init__(places.astype(float))
        draws = np.vstack([np.ones(len(series)), np.where(draws.any(axis=1, keepdims=True), draws, 1)])
        self._shares, self._alpha = draws / draws.sum(axis=1, keepdims=True), alpha
        self._weights = np.sqrt(self.counts)[:, None]
        self._values = self.binned(series[:, places].T) * self._weights  # (bin, subject)

    def _directions(self, fixed: Array) -> Array:
        basis, shapes = np.linalg.qr(fixed * self._weights)[0], self.shapes * self._weights
        lengths = np.linalg.norm(shapes, axis=0)
        shapes = shapes - basis @ (basis.T @ shapes)
        left = np.linalg.norm(shapes, axis=0)
        return shapes[:, left > 1e-9 * lengths] / left[left > 1e-9 * lengths]

    def _p_beyond(self, fixed: Array) -> float:
        """That the subjects share no shape beyond the fixed terms: the largest of a t test for each exponential."""
        projections = self._values.T @ self._directions(fixed)
        mean, count = projections.mean(axis=0), len(projections)
        spread = np.maximum(np.linalg.norm(projections - mean, axis=0), 1e-12 * np.abs(self._values).max() + 1e-300)
        t = np.abs(mean / spread).max() * np.sqrt(count * (count - 1))
        return float(searched_p(t, count - 1, path_length((projections - mean) / spread)))

    def _ends(self, values: Array) -> tuple[float, float, float]:
        return float(values[0]), *_interval(values[0], values[1:], self._shares.shape[1], self._alpha)

    def _ends_of_taus(self, taus: Array) -> tuple[float, float, float]:
        """On the scale of their logarithm. An upper end beyond the longest that is tried is no end."""
        low, high = np.exp(self._ends(np.log(taus))[1:])
        return float(taus[0]), float(low), float(high) if high <= self.taus[-2] * 1.001 else np.inf

    def _of_shape(self, shape: str, p: float, chosen: Indices, **taus: Estimate) -> CourseFit:
        """`chosen` has the exponentials of each resample's fit, as (resample, term)."""
        terms = np.hstack([self.level, self.shapes]) * self._weights
        used = np.column_stack([np.zeros(len(chosen), dtype=np.intp), chosen + 1])
        products = np.take_along_axis(self._shares @ (self._values.T @ terms), used, axis=1)
        sizes = np.linalg.solve((terms.T @ terms)[used[:, :, None], used[:, None]], products[..., None])[..., 0]
        starts, slopes, constants = sizes[:, 0], sizes[:, 1:], self.taus[chosen]
        ends = starts + np.sum(slopes * growth(self.places[-1], -1 / constants), axis=1)
        plateau = UNKNOWN
        if self.shows_plateau(Estimate(*self._ends_of_taus(constants.max(axis=1, initial=1)))):
            with np.errstate(invalid="ignore"):  # a resample that ends in a line has its plateau at infinity
                plateau = Estimate(*self._ends(starts + np.nansum(slopes * constants, axis=1)))
        curve = Curve(float(starts[0]), slopes[0].tolist(), constants[0].tolist())
        start, end = Estimate(*self._ends(starts)), Estimate(*self._ends(ends))
        return CourseFit(shape, p, curve, self.length, start, end, plateau, **taus)

    def _two(self, p: float, tau: Estimate, directions: Array, projections: Array) -> CourseFit:
        chosen = np.column_stack(self.pairs)[self.explained_by_pairs(directions, projections).argmax(axis=1)]
        fast_tau, slow_tau = (self.with_margins_of_pairs(*self._ends_of_taus(self.taus[each])) for each in chosen.T)
        single = tau if np.isfinite(tau.value) else UNKNOWN
        return self._of_shape(TWO_EXPONENTIALS, p, chosen, tau=single, fast_tau=fast_tau, slow_tau=slow_tau)

    def fit(self) -> MeanFit:
        (resamples, subjects), p = self._shares.shape, self._p_beyond(self.level)
        if p >= self._alpha:
            return MeanFit(self._of_shape(FLAT, p, np.empty((resamples, 0), dtype=np.intp)), np.empty(0), subjects)
        directions = self._directions(self.level)
        projections = self._shares @ (self._values.T @ directions)
        best = np.abs(projections).argmax(axis=1)
        taus = self.taus[best]
        tau = self.with_margins(*self._ends_of_taus(taus))
        # The line lies at one end of the exponentials, so its test is one-sided.
        _, longest = _interval(np.log(taus[0]), np.log(taus[1:]), subjects, 2 * self._alpha)
        if longest <= np.log(self.taus[-2] * 1.001):
            one = self._of_shape(EXPONENTIAL, p, best[:, None], tau=tau)
        else:
            one = self._of_shape(LINE, p, np.full((resamples, 1), self.taus.size - 1))
        if self._p_beyond(self.terms_of(tau.value)) < self._alpha / STRICTER_FOR_TWO:
            two = self._two(p, tau, directions, projections)
            if self.differ_notably(one.curve, two.curve):
                return MeanFit(two, taus[1:], subjects)
        return MeanFit(one, taus[1:], subjects)


def fit_mean_course(series: Array, draws: Array, alpha: float = 0.05) -> MeanFit:
    """The simplest shape that the mean of (subject, cycle) series needs, as `shared_part` gives them.

    `draws` are from `resampled`. Fits that are given the same draws can be compared, resample by resample.
    """
    return _MeanFitter(series, draws, alpha).fit()


def tau_ratio(own: MeanFit, against: MeanFit, alpha: float = 0.05) -> tuple[Estimate, float]:
    """The ratio of two time constants, and the p value of its being 1.

    The p value follows from the interval's end that faces 1 (Altman and Bland, 2011), so the two always agree.
    """
    subjects, longest = min(own.subjects, against.subjects), 1e9
    ratio = np.log(own.fit.tau.value / against.fit.tau.value)
    resamples = np.log(np.minimum(own.taus, longest) / np.minimum(against.taus, longest))
    low, high = _interval(ratio, resamples, subjects, alpha)
    low, high = min(low, ratio) - np.log(TAU_STEP), max(high, ratio) + np.log(TAU_STEP)
    t = stdtrit(subjects - 1, alpha / 2) * abs(ratio) / (ratio - low if ratio > 0 else high - ratio)
    # A resample in which a line fits best leaves that end of the interval open.
    ends = np.where(np.abs([low, high]) > np.log(longest) / 2, [-np.inf, np.inf], [low, high])
    return Estimate(*np.exp([ratio, *ends]).tolist()), float(2 * stdtr(subjects - 1, t))
