"""When a series stops changing, as a person's gait does in the first minutes on a treadmill.

A series has settled once all but a twentieth of its change is over. The change is a time course with one exponential or
two, or a ramp. A slow second process is hard to see and yet decides the time, so no single shape is chosen: all are
weighed by how well they fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, ndtri, softmax

from gaitdrift.arrays import Array
from gaitdrift.stats.shape_search import ShapeSearch
from gaitdrift.stats.time_courses import TAUS_TO_SETTLE, Estimate
from gaitdrift.stats.wandering import whiteners

MOST = 0.75  # a cohort has settled when this share of its subjects have

_CANDIDATES = 56  # settling times, from two values to twice the series' length
_RATIOS = np.geomspace(3, 40, 12)  # of the slow time constant to the fast one
_FAST_SHARES = np.linspace(0.2, 0.8, 7)  # of the whole change
_PRIOR = {"one": 0.35, "ramp": 0.25, "two": 0.4}
_PRICE_OF_DRIFT = 1.0  # in log likelihood: Akaike's, for one more parameter
_SPREADS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0)  # SDs of the logarithm of the subjects' times


def _two_processes(passed: Array | float, ratio: float, fast_share: float) -> Array:
    """What is left of the change, after so many slow time constants."""
    return fast_share * np.exp(-ratio * passed) + (1 - fast_share) * np.exp(-passed)


@cache
def _two_process_forms() -> list[tuple[float, float, float]]:
    """Each ratio and share, with the slow time constants that it takes to settle."""

    def to_settle(ratio: float, share: float) -> float:
        return brentq(lambda passed: _two_processes(passed, ratio, share) - np.exp(-TAUS_TO_SETTLE), 0, TAUS_TO_SETTLE)

    return [(ratio, share, to_settle(ratio, share)) for ratio, share in product(_RATIOS, _FAST_SHARES)]


def _log_prior() -> Array:
    two = len(_two_process_forms())
    return np.log([_PRIOR["one"], _PRIOR["ramp"], *[_PRIOR["two"] / two] * two])


def _candidates(count: int) -> Array:
    return np.geomspace(2, 2 * count, _CANDIDATES)


def _one_process(count: int) -> tuple[Array, Array, Array]:
    """As (value, candidate): the share of the settling time that has passed, an exponential, and a ramp."""
    passed = (np.arange(count)[:, None] + 0.5) / _candidates(count)
    return passed, np.exp(-TAUS_TO_SETTLE * passed), np.maximum(1 - passed, 0)


def _level_and_line(count: int) -> Array:
    return np.column_stack([np.ones(count), np.linspace(0, 1, count)])


@lru_cache(maxsize=16)
def _search_for_a_start(count: int) -> ShapeSearch:
    _, exponentials, ramps = _one_process(count)
    one_path = np.hstack([exponentials, ramps[:, _candidates(count) < count - 1][:, ::-1]])
    return ShapeSearch(whiteners(count), _level_and_line(count), one_path)


def unsettled_start_p(values: Array) -> float:
    """The chance that wandering and a straight drift give such a start, for values that are about evenly spaced."""
    return _search_for_a_start(values.size).fit(values).p


@lru_cache(maxsize=4)
def _searches_for_a_time(count: int) -> list[ShapeSearch]:
    """Every form at every settling time: alone, and beside a straight drift."""
    passed, *forms = _one_process(count)
    forms += [_two_processes(passed * to_settle, ratio, share) for ratio, share, to_settle in _two_process_forms()]
    return [ShapeSearch(whiteners(count), _level_and_line(count)[:, :terms], np.hstack(forms)) for terms in (1, 2)]


@dataclass(frozen=True)
class Evidence:
    """What one series says about its settling time."""

    times: Array  # (candidate,)
    log_likelihood: Array  # (without and with a drift, form, candidate)

    def at(self, times: Array) -> Array:
        places = np.interp(np.log(times), np.log(self.times), np.arange(self.times.size))
        below = np.minimum(places.astype(np.intp), self.times.size - 2)
        share = places - below
        return self.log_likelihood[..., below] * (1 - share) + self.log_likelihood[..., below + 1] * share


def settling_evidence(times: Array, values: Array) -> Evidence:
    """`times` count from the start. Gait settles cycle by cycle, so they serve only to turn cycles into time."""
    alone, beside_drift = (search.fit(values) for search in _searches_for_a_time(values.size))
    by_noise = -alone.df / 2 * np.log([alone.left, beside_drift.left]) - np.array([0, _PRICE_OF_DRIFT])[:, None, None]
    ratios = np.exp(by_noise - by_noise.max(axis=(0, 2), keepdims=True))
    likelihood = np.log(np.maximum(beside_drift.belief @ ratios, 1e-300))
    step = np.ptp(times) / (times.size - 1)
    places = np.append(np.arange(times.size) + 0.5, 2 * times.size + 0.5)
    candidates = np.interp(_candidates(times.size), places, np.append(times, times[-1] + (times.size + 1) * step))
    return Evidence(np.maximum(candidates, step), likelihood.reshape(2, -1, _CANDIDATES))


def _quantiles(log_times: Array, weights: Array, step: float, confidence: float) -> Estimate:
    """The interval is a step of the grid wider at either end, since the grid's points miss the truth by up to that."""
    order = np.argsort(log_times, axis=None)
    shares = [0.5, (1 - confidence) / 2, (1 + confidence) / 2]
    found = log_times.ravel()[order][np.searchsorted(np.cumsum(weights.ravel()[order]), shares)]
    return Estimate(*np.exp(found + step * np.array([0, -1, 1])).tolist())


def settling_time(subjects: Sequence[Sequence[Evidence]], confidence: float = 0.95) -> Estimate:
    """When one subject has settled, or `MOST` of several. Each subject has one recording or more.

    The subjects share a form of change, and each goes through it at a pace of their own. The logarithms of their
    settling times are taken to be normally distributed.
    """
    every = [each for recordings in subjects for each in recordings]
    ends = np.log([min(each.times[0] for each in every), max(each.times[-1] for each in every)])
    log_times, step = np.linspace(ends[0], ends[1], _CANDIDATES, retstep=True)
    spreads = np.array(_SPREADS[: len(_SPREADS) if every[1:] else 1])[:, None]
    apart = (log_times - log_times[:, None]) / np.maximum(spreads[..., None], 1e-3)
    population = softmax(-(apart**2) / 2, axis=-1).reshape(-1, _CANDIDATES)  # (spread and mean, a subject's time)

    total = _log_prior()[:, None]
    for recordings in subjects:
        for each in recordings:  # a subject's recordings are not independent, so together they count once
            likelihood = np.exp(each.at(np.exp(log_times))) @ population.T
            total = total + np.log(np.maximum(likelihood, 1e-300)) / len(recordings)
    weights = softmax(logsumexp(total, axis=(0, 1)))
    found = _quantiles(log_times + ndtri(MOST) * spreads, weights, float(step), confidence)
    return found._replace(low=found.low if np.log(found.low) > ends[0] else 0.0)
