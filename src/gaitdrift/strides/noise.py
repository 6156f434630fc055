"""What MARS does to fractal noise that has no trend: the yardstick for a recording's residual exponents.

Noise of the recording's length is simulated over a range of true exponents and put through the same steps. The runs
whose raw estimate is nearest the recording's then say what residual exponent, and how many knots, to expect.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from gaitdrift.arrays import Array
from gaitdrift.options.strides import Mars
from gaitdrift.scaling import Lengths
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.stats.intervals import LEVEL, noise_batches
from gaitdrift.stats.trends import fit_line
from gaitdrift.strides.series import fit_bouts

_TRUE_EXPONENTS = np.arange(0.0125, 1.7, 0.025)
_RUNS_EACH, _FEWEST_RUNS_EACH = 50, 3
_FULL_RUNS_UP_TO = 500  # strides; a longer series gets fewer runs in proportion
_NEAREST = 1 / 8  # of all runs
_FEWEST_FOR_QUANTILES = 100


class Expectation(NamedTuple):
    """Of trendless noise with the recording's raw exponent."""

    noise_alpha: float = math.nan  # its mean residual exponent
    noise_low: float = math.nan  # 95 % of it lies between these
    noise_high: float = math.nan
    simulation_se: float = math.nan  # of noise_alpha
    p: float = math.nan  # two-sided, of the recording's residual exponent
    noise_knots: float = math.nan


def _range_and_p(departure: float, scatter: Array, sd: float) -> tuple[float, float, float]:
    """By the runs' own quantiles, which are skewed where MARS often finds no knot; by Student's t if they are few."""
    if scatter.size < _FEWEST_FOR_QUANTILES:
        reach = stdtrit(scatter.size - 2, (1 + LEVEL) / 2) * sd
        return -reach, reach, 2 * stdtr(scatter.size - 2, -abs(departure) / sd)
    low, high = np.quantile(scatter, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="weibull")
    as_extreme = 1 + min((scatter <= departure).sum(), (scatter >= departure).sum())
    return low, high, min(2 * as_extreme / (scatter.size + 1), 1.0)


@dataclass(frozen=True)
class TrendlessNoise:
    """The (run, estimator) exponents of simulated noise before and after MARS, and each run's number of knots."""

    raw: Array
    residual: Array
    knots: Array

    def expect(self, name: str, raw: float, residual: float) -> Expectation:
        """What noise with this raw exponent gives. All is NaN if no run had so extreme a raw exponent."""
        column = ESTIMATORS.index(name)
        distance = self.raw[:, column] - raw
        if not distance.min() <= 0 <= distance.max():
            return Expectation()
        nearest = np.argsort(np.abs(distance))[: int(_NEAREST * distance.size)]
        # These runs' raw exponents are only near the recording's, so a line through them is read at distance zero.
        line = fit_line(distance[nearest], self.residual[nearest, column])
        expected = float(line.at(0.0))
        sd = float(np.linalg.norm(line.residuals)) / math.sqrt(line.df)
        se = sd * math.sqrt(1 / nearest.size + line.mean_time**2 / line.spread)
        low, high, p = _range_and_p(residual - expected, line.residuals, math.hypot(sd, se))
        knots = max(float(fit_line(distance[nearest], self.knots[nearest]).at(0.0)), 0.0)
        return Expectation(expected, expected + low, expected + high, se, p, knots)


def simulate_noise(lengths: Lengths, estimators: Estimators, mars: Mars, seed: int) -> TrendlessNoise:
    size = sum(lengths)
    runs = min(_RUNS_EACH, max(_RUNS_EACH * _FULL_RUNS_UP_TO // size, _FEWEST_RUNS_EACH))
    rng = np.random.default_rng([seed, size, 1])  # by length, so that no result depends on the rest of the cohort
    raw, residual, knots = [], [], []
    for alpha in _TRUE_EXPONENTS:
        for rows in noise_batches(alpha, size, runs, rng):
            trends, is_knot = fit_bouts(np.arange(float(size)), rows, lengths, mars)
            raw.append(estimators.apply_all(rows, lengths))
            residual.append(estimators.apply_all(rows - trends, lengths))
            knots.append(is_knot.sum(axis=1))
    return TrendlessNoise(np.vstack(raw), np.vstack(residual), np.concatenate(knots))
