"""Tests for a trend across cycles, on (..., cycle, node) arrays: one series, or thousands at once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats.random_fields import TField, dot, resels_per_node
from gaitdrift.stats.t_fields import centred, fit_lines

FEWEST_FOR_SERIAL = 10  # cycles; fewer say next to nothing about their own correlation
_STRONGEST = 0.95
_NODES_PER_FWHM = np.sqrt(np.pi / (4 * np.log(2)))  # the integral of a Gaussian field's squared correlation


@dataclass(frozen=True)
class SerialCorrelation:
    """The correlation of one cycle with the next."""

    by_node: Array
    mean: Array
    mean_error: Array  # the standard error of that mean
    spread: Array  # its SD along the cycle, less what sampling error explains
    error_variance: Array  # of the value at one node


@dataclass(frozen=True)
class CycleTrend:
    """The test that takes cycles as independent, and the one that does not."""

    plain: TField
    serial: TField
    correlation: SerialCorrelation


def _serial_correlation(residuals: Array, kept: Mask, roughness: Array) -> SerialCorrelation:
    """Each node's lag-1 correlation, drawn towards the mean of all nodes as far as their scatter is sampling error."""
    cycles = residuals.shape[-2]
    raw = dot(residuals[..., 1:, :], residuals[..., :-1, :]) / dot(residuals, residuals)
    mean, scatter = raw[..., kept].mean(axis=-1), raw[..., kept].var(axis=-1)
    independent = np.clip(kept.sum() * roughness / _NODES_PER_FWHM, 1, kept.sum())
    sampling = (1 - mean**2) / (cycles + 2)
    real = np.maximum(scatter - sampling * (1 - 1 / independent), 0)
    weight = real / (real + sampling)
    # Residuals from a line understate a correlation r by about (2 + 5 r) / cycles.
    gain = (cycles + 1) / (cycles - 4)
    shrunk = mean[..., None] + weight[..., None] * (raw - mean[..., None])
    by_node = np.clip(gain * (shrunk + 2 / cycles), -_STRONGEST, _STRONGEST)
    error_variance = gain**2 * sampling * (weight + (1 - weight) / independent)
    mean_error, spread = gain * np.sqrt(sampling / independent), gain * np.sqrt(real)
    return SerialCorrelation(by_node, by_node[..., kept].mean(axis=-1), mean_error, spread, error_variance)


def _whitened_dot(a: Array, b: Array, correlation: Array) -> Array:
    """`dot` of two arrays after first-order autoregression is filtered out of both (Prais-Winsten)."""
    same, ends = dot(a, b), dot(a[..., [0, -1], :], b[..., [0, -1], :])
    lagged = dot(a[..., 1:, :], b[..., :-1, :])
    lagged = lagged + (lagged if a is b else dot(a[..., :-1, :], b[..., 1:, :]))
    return same - correlation * lagged + correlation**2 * (same - ends)


def generalised_t(times_s: Array, slope: Array, residuals: Array, correlation: Array) -> Array:
    """t of the slope by generalised least squares, from the ordinary fit and each node's lag-1 correlation."""
    x, one = centred(times_s), np.ones((times_s.shape[-2], 1), dtype=residuals.dtype)
    ones, x_one, y_one = (_whitened_dot(each, one, correlation) for each in (one, x, residuals))
    xx = _whitened_dot(x, x, correlation) - x_one**2 / ones
    xy = _whitened_dot(x, residuals, correlation) - x_one * y_one / ones
    yy = _whitened_dot(residuals, residuals, correlation) - y_one**2 / ones
    return (slope + xy / xx) / np.sqrt((yy - xy**2 / xx) / (x.shape[-2] - 2) / xx)


def _serial_df(cycles: int, correlation: SerialCorrelation, kept: Mask) -> Array:
    """Satterthwaite's degrees of freedom, averaged over the nodes. They pay for the correlation being an estimate."""
    x, step = centred(np.arange(cycles, dtype=float)[:, None]), 1e-3
    below, above = (_whitened_dot(x, x, correlation.by_node[..., kept] + by) for by in (-step, step))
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
        correlation = _serial_correlation(residuals, kept, roughness)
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
