"""Tests for a trend across cycles, on (..., cycle, node) arrays: one series, or thousands at once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats.random_fields import TField, dot, resels_per_node
from gaitdrift.stats.serial import FEWEST_FOR_SERIAL, SerialCorrelation, serial_correlation, whitened_dot
from gaitdrift.stats.t_fields import centred, fit_lines


@dataclass(frozen=True)
class CycleTrend:
    """The test that takes cycles as independent, and the one that does not."""

    plain: TField
    serial: TField
    correlation: SerialCorrelation


def generalised_t(times_s: Array, slope: Array, residuals: Array, correlation: Array) -> Array:
    """t of the slope by generalised least squares, from the ordinary fit and each node's lag-1 correlation."""
    x, one = centred(times_s), np.ones((times_s.shape[-2], 1), dtype=residuals.dtype)
    ones, x_one, y_one = (whitened_dot(each, one, correlation) for each in (one, x, residuals))
    xx = whitened_dot(x, x, correlation) - x_one**2 / ones
    xy = whitened_dot(x, residuals, correlation) - x_one * y_one / ones
    yy = whitened_dot(residuals, residuals, correlation) - y_one**2 / ones
    return (slope + xy / xx) / np.sqrt((yy - xy**2 / xx) / (x.shape[-2] - 2) / xx)


def _serial_df(cycles: int, correlation: SerialCorrelation, kept: Mask) -> Array:
    """Satterthwaite's degrees of freedom, averaged over the nodes. They pay for the correlation being an estimate."""
    x, step = centred(np.arange(cycles, dtype=float)[:, None]), 1e-3
    below, above = (whitened_dot(x, x, correlation.by_node[..., kept] + by) for by in (-step, step))
    sensitivity = np.log(below / above) / (2 * step)  # of the logarithm of the slope's variance
    uncertainty = np.mean(sensitivity**2, axis=-1) * correlation.error_variance
    return np.maximum(1 / (1 / (cycles - 2) + uncertainty / 2), 2)


def cycle_trend(times_s: Array, cycles: Array, kept: Mask) -> CycleTrend:
    """Test the slope at each node. Below `FEWEST_FOR_SERIAL` cycles, all that needs the correlation is NaN."""
    count = cycles.shape[-2]
    slope, spread, residuals = fit_lines(times_s, cycles)
    roughness = resels_per_node(residuals, kept)
    with np.errstate(divide="ignore", invalid="ignore"):
        plain = TField(slope / np.sqrt(dot(residuals, residuals) / (count - 2) / spread), count - 2, roughness, kept)
        if count < FEWEST_FOR_SERIAL:
            curve, value = plain.t * np.nan, roughness * np.nan
            return CycleTrend(plain, TField(curve, value, roughness, kept), SerialCorrelation(curve, *[value] * 4))
        correlation = serial_correlation([residuals], kept, roughness)
        t = generalised_t(times_s, slope, residuals, correlation.by_node)
    return CycleTrend(plain, TField(t, _serial_df(count, correlation, kept), roughness, kept), correlation)


def cycle_means_trend(times_s: Array, cycles: Array) -> tuple[Array, Array, Array]:
    """The slope, t and two-tailed p of a line through one point a cycle: its mean force at its mean time."""
    means, df = cycles.mean(axis=-1, keepdims=True), cycles.shape[-2] - 2
    slope, spread, residuals = fit_lines(times_s.mean(axis=-1, keepdims=True), means)
    variance = dot(residuals, residuals) / df
    rounding = 1e-11 * np.abs(cycles[..., 0, :]).max(axis=-1, keepdims=True)
    t = slope / np.sqrt(np.where(variance > rounding**2, variance, np.nan) / spread)
    return slope[..., 0], t[..., 0], 2 * stdtr(df, -np.abs(t[..., 0]))
