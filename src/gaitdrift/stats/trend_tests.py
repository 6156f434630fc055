"""Tests for a trend across cycles, on (..., cycle, node) arrays: one series, or thousands at once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from gaitdrift.arrays import Array, Mask, node_means
from gaitdrift.stats.lines import Lines, fit_lines, generalised, roughness_of, whitened_squares
from gaitdrift.stats.random_fields import TField
from gaitdrift.stats.serial import FEWEST_FOR_SERIAL, SerialCorrelation, serial_correlation


@dataclass(frozen=True)
class CycleTrend:
    """The test that takes cycles as independent, and the one that does not."""

    plain: TField
    serial: TField
    correlation: SerialCorrelation


def generalised_t(lines: Lines, correlation: Array) -> Array:
    """t of the slope by generalised least squares, given each node's lag-1 correlation."""
    fit = generalised(lines, correlation)
    return fit.slope / np.sqrt(fit.squares / (lines.count - 2) / fit.spread)


def _serial_df(cycles: int, correlation: SerialCorrelation, kept: Mask) -> Array:
    """Satterthwaite's degrees of freedom, averaged over the nodes. They pay for the correlation being an estimate."""
    x: Array = np.linspace(1 - cycles, cycles - 1, cycles)[:, None] / 2
    step, by_node = 1e-3, correlation.by_node.compress(kept, axis=-1)
    below, above = (whitened_squares(x, by_node + by) for by in (-step, step))
    sensitivity = np.log(below / above) / (2 * step)  # of the logarithm of the slope's variance
    uncertainty = np.mean(sensitivity**2, axis=-1) * correlation.error_variance
    return np.maximum(1 / (1 / (cycles - 2) + uncertainty / 2), 2)


def cycle_trend(times_s: Array, cycles: Array, kept: Mask) -> CycleTrend:
    """Test the slope at each node. Below `FEWEST_FOR_SERIAL` cycles, all that needs the correlation is NaN."""
    count, lines = cycles.shape[-2], fit_lines(times_s, cycles)
    roughness = roughness_of([lines], kept)
    with np.errstate(divide="ignore", invalid="ignore"):
        plain = TField(lines.slope / np.sqrt(lines.squares / (count - 2) / lines.spread), count - 2, roughness, kept)
        if count < FEWEST_FOR_SERIAL:
            curve, value = plain.t * np.nan, roughness * np.nan
            return CycleTrend(plain, TField(curve, value, roughness, kept), SerialCorrelation(curve, *[value] * 4))
        correlation = serial_correlation([lines], kept, roughness)
        t = generalised_t(lines, correlation.by_node)
    return CycleTrend(plain, TField(t, _serial_df(count, correlation, kept), roughness, kept), correlation)


def cycle_means_trend(times_s: Array, cycles: Array) -> tuple[Array, Array, Array]:
    """The slope, t and two-tailed p of a line through one point a cycle: its mean force at its mean time."""
    lines = fit_lines(times_s.mean(axis=-1, keepdims=True), node_means(cycles)[..., None])
    df = lines.count - 2
    variance, rounding = lines.squares / df, 1e-11 * np.abs(cycles[..., 0, :]).max(axis=-1, keepdims=True)
    t = lines.slope / np.sqrt(np.where(variance > rounding**2, variance, np.nan) / lines.spread)
    return lines.slope[..., 0], t[..., 0], 2 * stdtr(df, -np.abs(t[..., 0]))
