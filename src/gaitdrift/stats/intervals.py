"""Confidence intervals for an exponent, by a parametric bootstrap that is inverted as a test.

Fractal noise of the series' length is simulated at a range of true exponents. The interval holds each true exponent
under which the observed estimate would be ordinary, so it allows for the estimator's bias and for a spread that
changes with the exponent.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from gaitdrift.arrays import Array
from gaitdrift.scaling import Lengths, box_sizes
from gaitdrift.stats.estimators import DFA_ORDERS, ESTIMATORS, Estimators
from gaitdrift.stats.surrogates import fractal_noise

LEVEL = 0.95
TRUE_EXPONENTS = (0.01, *(round(0.05 + 0.1 * step, 2) for step in range(15)), 1.7, 1.95)

_STRIDES_AT_ONCE = 500_000  # bounds the memory
_FULL_RUNS_UP_TO = 1000  # strides; a longer series gets fewer runs in proportion
_FEWEST_RUNS = 40
_EXACT_UP_TO = 64


class Interval(NamedTuple):
    corrected: float  # the true exponent at which the estimator's mean is the observed value
    low: float
    high: float


def typical_lengths(lengths: Lengths, estimators: Estimators) -> Lengths:
    """The lengths to simulate: one bout is cut to the shortest with the same boxes, so that recordings share runs."""
    if len(lengths) > 1 or lengths[0] <= _EXACT_UP_TO:
        return tuple(sorted(lengths))
    ranges = [(order, *estimators.box_range(order)) for order in DFA_ORDERS.values()]
    largest = max(size for order, low, _ in ranges for size in (0, *box_sizes(lengths, order, low)))
    shorter = (4 * largest,)
    same = largest and all(box_sizes(shorter, *each) == box_sizes(lengths, *each) for each in ranges)
    return shorter if same else lengths


def noise_batches(alpha: float, size: int, runs: int, rng: np.random.Generator) -> Iterator[Array]:
    at_once = max(_STRIDES_AT_ONCE // size, 1)
    for done in range(0, runs, at_once):
        yield fractal_noise(alpha, size, min(at_once, runs - done), rng)


@lru_cache(maxsize=4096)
def _ordinary(alpha: float, lengths: Lengths, estimators: Estimators, runs: int, seed: int) -> Array:
    """For each estimator, its mean at a true exponent, and the upper and lower end of its ordinary range."""
    size = sum(lengths)
    runs = min(runs, max(runs * _FULL_RUNS_UP_TO // size, _FEWEST_RUNS))
    # The same random numbers at every exponent make the curves smooth, and no result depends on the order of jobs.
    rng = np.random.default_rng([seed, size])
    batches = noise_batches(alpha, size, runs, rng)
    estimates = np.vstack([estimators.apply_all(rows, lengths) for rows in batches])
    mean = estimates.mean(axis=0)
    reach = stdtrit(runs - 1, (1 + LEVEL) / 2) * math.sqrt(1 + 1 / runs) * estimates.std(axis=0, ddof=1)
    return np.column_stack([mean, mean + reach, mean - reach])


def interval(observed: float, name: str, lengths: Lengths, estimators: Estimators, runs: int, seed: int) -> Interval:
    """The bias-corrected exponent and its 95 % interval. All are NaN if no fractal noise gives such an estimate."""
    typical = typical_lengths(lengths, estimators)

    def crossing(curve: int) -> float:
        def at(alpha: float) -> float:
            return float(_ordinary(alpha, typical, estimators, runs, seed)[ESTIMATORS.index(name), curve])

        # Bisection simulates only the exponents that it visits.
        above = bisect(TRUE_EXPONENTS, observed, key=at)
        around = TRUE_EXPONENTS[max(above - 1, 0) : above + 1]
        return float(np.interp(observed, [at(alpha) for alpha in around], around))

    corrected, low, high = map(crossing, range(3))
    return Interval(corrected, low, high) if low < high else Interval(math.nan, math.nan, math.nan)
