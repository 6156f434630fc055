"""Cycles that resemble the one before, as (..., cycle, node) arrays: how much, and a comparison that allows for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitdrift.arrays import Array, Mask, node_means
from gaitdrift.stats.lines import Lines, roughness_of
from gaitdrift.stats.t_fields import Contrast, adjusted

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


def serial_correlation(series: Sequence[Lines], kept: Mask, roughness: Array) -> SerialCorrelation:
    """Each node's lag-1 correlation, drawn towards the mean of all nodes as far as their scatter is sampling error.

    It is that of the residuals of one series, or of several that share it.
    """
    total = sum(each.count for each in series)
    cycles = total / len(series)
    raw = np.sum([each.lagged / each.squares * (each.count / total) for each in series], axis=0)
    counted = raw.compress(kept, axis=-1)
    mean, scatter = counted.mean(axis=-1), counted.var(axis=-1)
    independent = np.clip(kept.sum() * roughness / _NODES_PER_FWHM, 1, kept.sum())
    sampling = (1 - mean**2) / (cycles + 2) / len(series)
    real = np.maximum(scatter - sampling * (1 - 1 / independent), 0)
    weight = real / (real + sampling)
    # Residuals from a line understate a correlation r by about (2 + 5 r) / cycles.
    gain = (cycles + 1) / (cycles - 4)
    shrunk = mean[..., None] + weight[..., None] * (raw - mean[..., None])
    by_node = np.clip(gain * (shrunk + 2 / cycles), -_STRONGEST, _STRONGEST)
    error_variance = gain**2 * sampling * (weight + (1 - weight) / independent)
    mean_error, spread = gain * np.sqrt(sampling / independent), gain * np.sqrt(real)
    return SerialCorrelation(by_node, node_means(by_node.compress(kept, axis=-1)), mean_error, spread, error_variance)


def adjusted_serially(
    compared: Sequence[Lines], wholes: Sequence[Lines], kept: Mask
) -> tuple[Contrast, SerialCorrelation | None]:
    """`t_fields.adjusted` on the first cycles of two series.

    All cycles of both estimate the correlation. If they are too few for that, they are taken as independent.
    """
    a, b = compared
    if sum(each.count for each in wholes) < 2 * FEWEST_FOR_SERIAL:
        return adjusted(a, b, kept), None
    with np.errstate(divide="ignore", invalid="ignore"):
        found = serial_correlation(wholes, kept, roughness_of([a, b], kept))
        field = adjusted(a, b, kept, found.by_node)
    # Satterthwaite's degrees of freedom pay for the correlation being an estimate. Its error is much the same at all
    # nodes, where random fields take it to vary, so in simulation two thirds of that price holds the rate.
    inner, lag = (a.count + b.count) / 2 - 2, found.by_node.compress(kept, axis=-1)
    sensitivity = 1 / (1 - lag) + inner / (inner * (1 - lag) + 2)  # of the logarithm of a mean's variance
    uncertainty = np.mean(sensitivity**2, axis=-1) * found.error_variance
    return replace(field, df=np.maximum(1 / (1 / field.df + uncertainty / 3), 2)), found
