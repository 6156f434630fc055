"""The t curves of gaitdrift's linear models, on (..., curve, node) arrays: one dataset, or thousands at once.

Times have the curves' shape, or a single column that serves all nodes.
"""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.stats.random_fields import TField, dot, resels_per_node


@dataclass(frozen=True)
class Contrast(TField):
    """t curves of the difference between two groups."""

    standard_error: Array


def column_mean(values: Array) -> Array:
    # As a matrix product, this is several times faster than `mean` over a short middle axis.
    return np.ones(values.shape[-2], dtype=values.dtype) @ values / values.shape[-2]


def centred(values: Array) -> Array:
    return values - column_mean(values)[..., None, :]


def fit_lines(times_s: Array, curves: Array) -> tuple[Array, Array, Array]:
    """Each node's slope, the sum of squares of its centred times, and the residuals."""
    x, y = centred(times_s), centred(curves)
    spread = dot(x, x)
    slope = dot(x, y) / spread
    return slope, spread, y - slope[..., None, :] * x


def _unequal_variance_df(variances: Array, dfs: Array) -> Array:
    """spm1d's degrees of freedom from two groups' relative variances, which lie along the last axis.

    For two groups its restricted maximum likelihood needs no matrices. It takes damped steps from 1 and stops
    early; so does this, to give the same number.
    """
    estimate, moving = np.ones_like(variances), np.ones(variances.shape[:-1], dtype=bool)
    for damping in np.log(np.arange(3, 131)):
        gain = np.sum(dfs * (variances / estimate - 1) ** 2, axis=-1) / 2 / damping
        estimate = estimate + moving[..., None] * (variances - estimate) / damping
        moving = moving & (gain >= 0.1)
        if not moving.any():
            break
    return np.sum(dfs * estimate, axis=-1) ** 2 / np.sum(dfs * estimate**2, axis=-1)


def contrast_of(
    effect: Array, leverage: Array | float, squares: list[Array], dfs: Array, roughness: Array, kept: Mask
) -> Contrast:
    """Test an effect against two groups' pooled sums of squares."""
    both = np.stack(squares, axis=-2)
    variance = both.sum(axis=-2) / int(dfs.sum())
    with np.errstate(divide="ignore", invalid="ignore"):
        df = _unequal_variance_df((both / variance[..., None, :])[..., kept].mean(axis=-1) / dfs, dfs)
        error = np.sqrt(variance * leverage)
        return Contrast(effect / error, df, roughness, kept, error)


def _contrast(effect: Array, leverage: Array | float, residuals: list[Array], parameters: int, kept: Mask) -> Contrast:
    """Each group's residuals have used up `parameters`."""
    dfs = np.array([group.shape[-2] - parameters for group in residuals])
    roughness = resels_per_node(np.concatenate(residuals, axis=-2), kept)
    return contrast_of(effect, leverage, [dot(group, group) for group in residuals], dfs, roughness, kept)


def two_sample(first: Array, second: Array, kept: Mask) -> Contrast:
    """The numbers of `spm1d.stats.ttest2(first, second, equal_var=False)`."""
    leverage = 1 / first.shape[-2] + 1 / second.shape[-2]
    return _contrast(column_mean(first) - column_mean(second), leverage, [centred(first), centred(second)], 1, kept)


def adjusted(first: Array, first_s: Array, second: Array, second_s: Array, kept: Mask) -> Contrast:
    """The difference at the mean time of all curves, in a model that gives each group a level and a slope.

    These are the numbers of `spm1d.stats.glm` with a variance component for each group.
    """
    common_s = (first_s.sum(axis=-2) + second_s.sum(axis=-2)) / (first.shape[-2] + second.shape[-2])
    levels, leverages, residuals = [], [], []
    for times_s, curves in ((first_s, first), (second_s, second)):
        slope, spread, left = fit_lines(times_s, curves)
        offset_s = common_s - column_mean(times_s)
        levels.append(column_mean(curves) + slope * offset_s)
        leverages.append(1 / curves.shape[-2] + offset_s**2 / spread)
        residuals.append(left)
    return _contrast(levels[0] - levels[1], leverages[0] + leverages[1], residuals, 2, kept)
