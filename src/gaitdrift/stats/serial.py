"""Cycles that resemble the one before, as (..., cycle, node) arrays: how much, and a comparison that allows for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats.random_fields import dot, resels_per_node
from gaitdrift.stats.t_fields import Contrast, adjusted, column_mean, contrast_of, fit_lines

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


def serial_correlation(residuals: Sequence[Array], kept: Mask, roughness: Array) -> SerialCorrelation:
    """Each node's lag-1 correlation, drawn towards the mean of all nodes as far as their scatter is sampling error.

    `residuals` are those of one series from its lines, or of several that share the correlation.
    """
    total = sum(each.shape[-2] for each in residuals)
    cycles = total / len(residuals)
    lags = [dot(each[..., 1:, :], each[..., :-1, :]) / dot(each, each) * each.shape[-2] for each in residuals]
    raw = np.sum(lags, axis=0) / total
    mean, scatter = raw[..., kept].mean(axis=-1), raw[..., kept].var(axis=-1)
    independent = np.clip(kept.sum() * roughness / _NODES_PER_FWHM, 1, kept.sum())
    sampling = (1 - mean**2) / (cycles + 2) / len(residuals)
    real = np.maximum(scatter - sampling * (1 - 1 / independent), 0)
    weight = real / (real + sampling)
    # Residuals from a line understate a correlation r by about (2 + 5 r) / cycles.
    gain = (cycles + 1) / (cycles - 4)
    shrunk = mean[..., None] + weight[..., None] * (raw - mean[..., None])
    by_node = np.clip(gain * (shrunk + 2 / cycles), -_STRONGEST, _STRONGEST)
    error_variance = gain**2 * sampling * (weight + (1 - weight) / independent)
    mean_error, spread = gain * np.sqrt(sampling / independent), gain * np.sqrt(real)
    return SerialCorrelation(by_node, by_node[..., kept].mean(axis=-1), mean_error, spread, error_variance)


def whitened_dot(a: Array, b: Array, correlation: Array) -> Array:
    """`dot` of two arrays after first-order autoregression is filtered out of both (Prais-Winsten)."""
    same, ends = dot(a, b), dot(a[..., [0, -1], :], b[..., [0, -1], :])
    lagged = dot(a[..., 1:, :], b[..., :-1, :])
    lagged = lagged + (lagged if a is b else dot(a[..., :-1, :], b[..., 1:, :]))
    return same - correlation * lagged + correlation**2 * (same - ends)


def _level_at(offsets_s: Array, curves: Array, residuals: Array, slope: Array, correlation: Array) -> list[Array]:
    """By generalised least squares: the level where `offsets_s` is zero, its leverage, and the sum of squares."""
    x, one = offsets_s, np.ones((curves.shape[-2], 1), dtype=curves.dtype)
    ones, x_one, y_one = (whitened_dot(each, one, correlation) for each in (one, x, residuals))
    xx = whitened_dot(x, x, correlation) - x_one**2 / ones
    xy = whitened_dot(x, residuals, correlation) - x_one * y_one / ones
    squares = whitened_dot(residuals, residuals, correlation) - y_one**2 / ones - xy**2 / xx
    level = column_mean(curves) - slope * column_mean(x) + (y_one - x_one * xy / xx) / ones
    return [level, 1 / ones + (x_one / ones) ** 2 / xx, squares]


def adjusted_serially(
    series: Sequence[tuple[Array, Array]], compared: Sequence[int], kept: Mask
) -> tuple[Contrast, SerialCorrelation | None]:
    """`t_fields.adjusted` on the first cycles of two series, each given as its curves and their times.

    All cycles of both estimate the correlation. If they are too few for that, they are taken as independent.
    """
    firsts = [(y[..., :count, :], x[..., :count, :]) for (y, x), count in zip(series, compared, strict=True)]
    if sum(curves.shape[-2] for curves, _ in series) < 2 * FEWEST_FOR_SERIAL:
        return adjusted(*firsts[0], *firsts[1], kept), None
    lines = [fit_lines(times_s, curves) for curves, times_s in firsts]
    roughness = resels_per_node(np.concatenate([left for _, _, left in lines], axis=-2), kept)
    residuals = [
        line[2] if count == curves.shape[-2] else fit_lines(times_s, curves)[2]
        for (curves, times_s), count, line in zip(series, compared, lines, strict=True)
    ]
    common_s = sum(times_s.sum(axis=-2, keepdims=True) for _, times_s in firsts) / sum(compared)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = serial_correlation(residuals, kept, roughness)
        lag = found.by_node.astype(residuals[0].dtype)
        a, b = (
            _level_at(times_s - common_s, curves, left, slope, lag)
            for (curves, times_s), (slope, _, left) in zip(firsts, lines, strict=True)
        )
        field = contrast_of(a[0] - b[0], a[1] + b[1], [a[2], b[2]], np.subtract(compared, 2), roughness, kept)
    # Satterthwaite's degrees of freedom pay for the correlation being an estimate. Its error is much the same at all
    # nodes, where random fields take it to vary, so in simulation two thirds of that price holds the rate.
    inner, lag = np.mean(compared) - 2, lag[..., kept]
    sensitivity = 1 / (1 - lag) + inner / (inner * (1 - lag) + 2)  # of the logarithm of a mean's variance
    uncertainty = np.mean(sensitivity**2, axis=-1) * found.error_variance
    return replace(field, df=np.maximum(1 / (1 / field.df + uncertainty / 3), 2)), found
