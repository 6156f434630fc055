"""Simulated treadmill strides whose truth is known: with planted trends, or fractal noise without any."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.stats.surrogates import fractional_gaussian_noise

STRIDES = 256
TRENDLESS_HURST = 0.75
_STRIDE_TIME_S, _SPEED_M_S = 1.1, 1.25
_NOISE, _TREND = 0.01, 0.02  # SDs, as fractions of the mean
_KNOTS = 6


@dataclass(frozen=True)
class Walk:
    """Rows are stride time (s) and stride length (m). `hurst` is that of the noise about the trends."""

    values: Array
    trends: Array
    hurst: float
    knots: int


def simulate_walk(with_trends: bool, rng: np.random.Generator) -> Walk:
    """One piecewise linear trend in both series, so that speed stays level, plus white noise; or else fractal noise."""
    means = np.array([[_STRIDE_TIME_S], [_STRIDE_TIME_S * _SPEED_M_S]]) * rng.uniform(0.93, 1.07)
    shape = np.zeros(STRIDES)
    if with_trends:
        corners = np.linspace(0, STRIDES - 1, _KNOTS + 2)
        corners[1:-1] += rng.uniform(-10, 10, _KNOTS)
        levels = rng.uniform(0.3, 1.5, corners.size) * (-1) ** np.arange(corners.size)
        shape = _TREND * np.interp(np.arange(STRIDES), corners, levels)
    hurst = 0.5 if with_trends else TRENDLESS_HURST
    trends = means * (1 + shape)
    return Walk(
        trends + means * _NOISE * fractional_gaussian_noise(hurst, STRIDES, 2, rng), trends, hurst, _KNOTS * with_trends
    )
