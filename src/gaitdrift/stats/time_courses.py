"""The one family of time courses: flat, a line, an exponential, or two exponentials.

This file fits them to one series, and `mean_courses.py` to the mean of several subjects' series. A place in a series is
counted in cycles from its first, so a missing cycle keeps its place. docs/courses.md describes the method.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from gaitdrift.arrays import Array, Indices
from gaitdrift.stats.series import is_constant
from gaitdrift.stats.shape_search import ShapeFits, ShapeSearch
from gaitdrift.stats.trends import growth
from gaitdrift.stats.wandering import whiteners_of_bins

FLAT, LINE, EXPONENTIAL, TWO_EXPONENTIALS = "flat", "line", "exponential", "two exponentials"
FEWEST_CYCLES = 20
TAUS_TO_SETTLE = 3.0  # after so many time constants, a twentieth of a change is left
STRICTER_FOR_TWO = 5  # a second exponential must pass alpha over this...
_LEAST_GAIN = 0.1  # ...and move the fit somewhere by this share of the whole change
NAN = float("nan")

TAU_STEP = 1.04  # from one time constant that is tried to the next
_LONGEST_TAU = 3.0  # in lengths of the series
_PAIR_EVERY, _LEAST_RATIO, _SLOWEST_FAST = 3, 3.0, 0.2  # of the two time constants; the last in lengths of the series
_BINS_A_STEP = 24  # a bin is one cycle wider after every so many cycles


class Estimate(NamedTuple):
    """A value with its confidence interval. A time constant's upper end is infinite if a line fits as well."""

    value: float = NAN
    low: float = NAN
    high: float = NAN


UNKNOWN = Estimate()


@dataclass(frozen=True)
class Curve:
    """A start, and a sum of exponentials that begin there. An infinite time constant gives a line."""

    start: float
    slopes: Sequence[float] = ()  # of each exponential at the start, per cycle
    taus: Sequence[float] = ()

    def at(self, places: Array) -> Array:
        return self.start + growth(places[:, None], -1 / np.array(self.taus)) @ np.array(self.slopes)


@dataclass(frozen=True)
class CourseFit:
    """What a shape lacks is NaN. `tau` is always that of a single exponential, so that any two fits compare."""

    shape: str
    p: float  # that a steady series gives so clear a change
    curve: Curve
    length: float  # in cycles
    start: Estimate
    end: Estimate  # the fitted value at the last cycle
    plateau: Estimate = UNKNOWN
    tau: Estimate = UNKNOWN
    fast_tau: Estimate = UNKNOWN
    slow_tau: Estimate = UNKNOWN

    @property
    def levels_off(self) -> bool:
        """Whether all but a twentieth of the fitted change is over by the last cycle."""
        if self.shape == FLAT or np.isnan(self.plateau.value):
            return self.shape == FLAT
        whole = np.ptp([*self.curve.at(np.arange(self.length)), self.plateau.value])
        return bool(abs(self.plateau.value - self.end.value) <= np.exp(-TAUS_TO_SETTLE) * whole)


def _bin_edges(count: int) -> list[int]:
    """Single cycles at first, where change is fastest, and ever wider bins after. The last may end after `count`."""
    edges = [0]
    while edges[-1] + (width := max(edges[-1] // _BINS_A_STEP, 1)) / 2 <= count:
        edges.append(edges[-1] + width)
    return edges


class Candidates:
    """The exponentials that are tried on a series with cycles at these places, as means over bins of its cycles."""

    def __init__(self, places: Array) -> None:
        self.places, self.length = places, float(places[-1] + 1)
        self.edges = _bin_edges(places.size)
        self.counts = np.diff([*self.edges[:-1], places.size])
        shortest = max(places[0], 1)  # a faster change would be over before the first cycle that is there
        steps = np.log(_LONGEST_TAU * self.length / shortest) / np.log(TAU_STEP)
        self.taus = np.append(shortest * TAU_STEP ** np.arange(int(steps) + 1), np.inf)
        self.level = np.ones((self.counts.size, 1))
        self.shapes = self.exponentials(self.taus)

    def binned(self, values: Array) -> Array:
        """The means of (cycle, column) values."""
        return np.add.reduceat(values, self.edges[:-1]) / self.counts[:, None]

    def exponentials(self, taus: Array) -> Array:
        return self.binned(growth(self.places[:, None], -1 / taus))

    def changes_with_tau(self, taus: Array) -> Array:
        """How each exponential's shape changes with its time constant, which costs a fit a further term."""
        return (self.exponentials(taus * 1.001) - self.exponentials(taus)) / 0.001

    def terms_of(self, tau: float) -> Array:
        """All that a fit of this exponential can absorb."""
        taus = np.array([tau])
        return np.hstack([self.level, self.exponentials(taus), self.changes_with_tau(taus[np.isfinite(taus)])])

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """The fast and the slow one of each pair of exponentials. The slow one may be a line."""
        tried = np.append(np.arange(0, self.taus.size - 1, _PAIR_EVERY), self.taus.size - 1)
        taus, slowest_fast = self.taus[tried], max(_SLOWEST_FAST * self.length, self.taus[0])
        fast, slow = np.nonzero((taus >= _LEAST_RATIO * taus[:, None]) & (taus[:, None] <= slowest_fast))
        return tried[fast], tried[slow]

    def explained_by_pairs(self, directions: Array, projections: Array) -> Array:
        """The sum of squares that each pair explains, from (bin, shape) unit vectors and (..., shape) projections."""
        fast, slow = self.pairs
        likeness = (directions.T @ directions)[fast, slow]
        beyond_fast = projections[..., slow] - likeness * projections[..., fast]
        return projections[..., fast] ** 2 + beyond_fast**2 / np.maximum(1 - likeness**2, 1e-12)

    def shows_plateau(self, slowest: Estimate) -> bool:
        """Whether a plateau can be given: the change is known to end, or its fit has ended within the series."""
        return bool(np.isfinite(slowest.high) or TAUS_TO_SETTLE * slowest.value <= self.length)

    def differ_notably(self, one: Curve, two: Curve) -> bool:
        single, double = one.at(self.places), two.at(self.places)
        return bool(np.abs(single - double).max() > _LEAST_GAIN * np.ptp(double))

    def with_margins(self, tau: float, low: float, high: float, steps: int = 1) -> Estimate:
        """Widen an interval on the grid of time constants by half a step. At the grid's ends it is open."""
        margin = TAU_STEP ** (steps / 2)
        return Estimate(float(tau), float(low / margin) if low > self.taus[0] * 1.001 else 0.0, float(high * margin))

    def with_margins_of_pairs(self, tau: float, low: float, high: float) -> Estimate:
        return self.with_margins(tau, low, high, _PAIR_EVERY)


class _Fitter(Candidates):
    """Fits series that have their cycles at the same places, such as the measures of one recording."""

    def __init__(self, places: Array) -> None:
        super().__init__(places)
        self._noises = whiteners_of_bins(tuple(self.edges))
        self._search = ShapeSearch(self._noises, self.level, self.shapes)

    def _linear_part(self, means: Array, taus: Array, belief: Array, alpha: float) -> tuple[Curve, list[Estimate]]:
        """The curve for these time constants, and its value at the first cycle, at the last, and at its plateau."""
        terms = np.hstack([self.level, self.exponentials(taus)])
        free = np.isfinite(taus)
        white = self._noises.whitening @ np.hstack([terms, self.changes_with_tau(taus[free]), means[:, None]])
        slopes_of, values = white[..., :-1], white[..., -1:]
        fitted = slopes_of[..., : terms.shape[1]]
        by_noise = np.linalg.solve(fitted.swapaxes(1, 2) @ fitted, fitted.swapaxes(1, 2) @ values)
        df = means.size - slopes_of.shape[-1]
        variances = np.sum((values - fitted @ by_noise) ** 2, axis=(1, 2)) / df
        covariance = np.tensordot(belief * variances, np.linalg.inv(slopes_of.swapaxes(1, 2) @ slopes_of), 1)
        sizes = belief @ by_noise[..., 0]

        # Beyond any time constant that is tried, the last of these places stands for the plateau.
        places = np.array([[0], [self.places[-1]], [100 * _LONGEST_TAU * self.length]])
        reached = growth(places, -1 / taus)
        moved = (growth(places, -1 / (1.001 * taus[free])) - reached[:, free]) / 0.001
        weights = np.hstack([np.ones((3, 1)), reached, moved])
        levels = weights[:, : sizes.size] @ sizes
        margins = stdtrit(df, 1 - alpha / 2) * np.sqrt(np.abs(np.sum(weights @ covariance * weights, axis=1)))
        estimates = [Estimate(*each) for each in np.transpose([levels, levels - margins, levels + margins]).tolist()]
        return Curve(float(sizes[0]), sizes[1:].tolist(), taus.tolist()), estimates

    def _of_shape(self, shape: str, means: Array, fits: ShapeFits, alpha: float, **taus: Estimate) -> CourseFit:
        used = [taus[name] for name in (("fast_tau", "slow_tau") if shape == TWO_EXPONENTIALS else taus)]
        constants = np.array([np.inf] if shape == LINE else [each.value for each in used])
        curve, (start, end, plateau) = self._linear_part(means, constants, fits.belief, alpha)
        has_plateau = shape != LINE and self.shows_plateau(used[-1])
        return CourseFit(shape, fits.p, curve, self.length, start, end, plateau if has_plateau else UNKNOWN, **taus)

    def _tau(self, fits: ShapeFits, alpha: float) -> Estimate:
        """By the profile likelihood. A parabola through the best three finds the peak between the grid's points."""
        likelihood = fits.log_likelihood
        best, inside = int(likelihood.argmax()), self.taus[likelihood >= _cutoff(fits.df, alpha)]
        tau = self.taus[best]
        if 0 < best < self.taus.size - 2:
            below, at, above = fits.belief @ (fits.left / fits.left[:, [best]])[:, best - 1 : best + 2]
            tau *= TAU_STEP ** np.clip((below - above) / 2 / max(below - 2 * at + above, 1e-12), -0.5, 0.5)
        return self.with_margins(tau, inside[0], inside[-1])

    def _two(self, means: Array, tau: Estimate, fits: ShapeFits, alpha: float) -> CourseFit | None:
        """Two exponentials, if one leaves something that noise does not explain."""
        beyond_one = ShapeSearch(self._noises, self.terms_of(tau.value), self.shapes[:, :-1:_PAIR_EVERY]).fit(means)
        if beyond_one.p >= alpha / STRICTER_FOR_TWO:
            return None
        noise, (fast, slow) = int(beyond_one.belief.argmax()), self.pairs
        total = fits.squares[noise]
        left = total - self.explained_by_pairs(self._search.directions[noise], fits.projections[noise])
        left = np.maximum(left, 1e-12 * total)
        inside = -(fits.df - 3) / 2 * np.log(left / left.min()) >= _cutoff(fits.df - 3, alpha)
        fast_tau, slow_tau = (
            self.with_margins_of_pairs(taus[left.argmin()], taus[inside].min(), taus[inside].max())
            for taus in (self.taus[fast], self.taus[slow])
        )
        single = tau if np.isfinite(tau.value) else UNKNOWN
        weighed = replace(fits, belief=beyond_one.belief)
        return self._of_shape(TWO_EXPONENTIALS, means, weighed, alpha, tau=single, fast_tau=fast_tau, slow_tau=slow_tau)

    def _flat(self, values: Array, fits: ShapeFits, alpha: float) -> CourseFit:
        """The plain mean, with the interval that the series' own wandering calls for."""
        mean, level = float(values.mean()), self._noises.whitening.sum(axis=2)
        variances = fits.squares / (fits.df + 1) / np.sum(level**2, axis=1)
        margin = float(stdtrit(fits.df + 1, 1 - alpha / 2) * np.sqrt(fits.belief @ variances))
        estimate = Estimate(mean, mean - margin, mean + margin)
        return CourseFit(FLAT, fits.p, Curve(mean), self.length, estimate, estimate, estimate)

    def fit(self, values: Array, alpha: float) -> CourseFit:
        means = self.binned(values[:, None])[:, 0]
        fits = self._search.fit(means)
        if fits.p >= alpha:
            return self._flat(values, fits, alpha)
        tau = self._tau(fits, alpha)
        # The line lies at one end of the exponentials, so its test is one-sided.
        if fits.log_likelihood[-1] < _cutoff(fits.df, 2 * alpha):
            one = self._of_shape(EXPONENTIAL, means, fits, alpha, tau=tau)
        else:
            one = self._of_shape(LINE, means, fits, alpha)
        two = self._two(means, tau, fits, alpha)
        return replace(two, p=fits.p) if two and self.differ_notably(one.curve, two.curve) else one


def _cutoff(df: int, alpha: float) -> float:
    """The log likelihood ratio at which a t test has this significance level."""
    return float(-df / 2 * np.log1p(stdtrit(df, alpha / 2) ** 2 / df))


@lru_cache(maxsize=8)
def _fitter(places: bytes) -> _Fitter:
    return _Fitter(np.frombuffer(places))


def can_be_fitted(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return known.size >= FEWEST_CYCLES and not is_constant(known.min(), known.max())


def fit_course(values: Array, alpha: float = 0.05) -> CourseFit:
    """The simplest shape that one series needs, given its own wandering. NaN marks a missing cycle.

    The series is one that `can_be_fitted`. Intervals have a confidence of 1 - alpha.
    """
    places = np.flatnonzero(np.isfinite(values))
    return _fitter(places.astype(float).tobytes()).fit(values[places], alpha)


def about_course(values: Array) -> tuple[Array, float]:
    """A series less its time course, and the SD of that. A series that is too short for one is taken about its mean."""
    curve = fit_course(values).curve if can_be_fitted(values) else Curve(0.0)
    left = values - curve.at(np.arange(values.size, dtype=float))
    left -= np.nanmean(left)
    df = np.isfinite(values).sum() - 1 - len(curve.taus) - np.isfinite(curve.taus).sum()
    return left, float(np.sqrt(np.nansum(left**2) / df)) if df > 0 else NAN
