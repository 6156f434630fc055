"""The t curves of gaitdrift's linear models, on (..., curve, node) arrays: one dataset, or thousands at once."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Mask, node_means
from gaitdrift.stats.lines import CurveSums, Lines, generalised, roughness_of
from gaitdrift.stats.random_fields import TField

_INDEPENDENT = np.zeros(1)


@dataclass(frozen=True)
class Contrast(TField):
    """t curves of the difference between two groups."""

    standard_error: Array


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


def _contrast(
    effect: Array, leverage: Array | float, squares: list[Array], dfs: list[int], roughness: Array, kept: Mask
) -> Contrast:
    """Test an effect against two groups' pooled sums of squares."""
    variance = (squares[0] + squares[1]) / sum(dfs)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = node_means((squares[0] / variance).compress(kept, axis=-1))
        df = _unequal_variance_df(np.stack([share, sum(dfs) - share], axis=-1) / dfs, np.array(dfs))
        error = np.sqrt(variance * leverage)
        return Contrast(effect / error, df, roughness, kept, error)


def two_sample(a: CurveSums, b: CurveSums, kept: Mask) -> Contrast:
    """The numbers of `spm1d.stats.ttest2(a, b, equal_var=False)`."""
    leverage, dfs = 1 / a.count + 1 / b.count, [a.count - 1, b.count - 1]
    return _contrast(a.level - b.level, leverage, [a.squares, b.squares], dfs, roughness_of([a, b], kept), kept)


def adjusted(a: Lines, b: Lines, kept: Mask, correlation: Array = _INDEPENDENT) -> Contrast:
    """The difference at the mean time of all curves, in a model that gives each group a level and a slope.

    Without a correlation, these are the numbers of `spm1d.stats.glm` with a variance component for each group.
    """
    common_s = (a.count * a.mean_time + b.count * b.mean_time) / (a.count + b.count)
    fits = [generalised(each, correlation) for each in (a, b)]
    (level_a, leverage_a), (level_b, leverage_b) = (each.at(common_s) for each in fits)
    squares, dfs = [each.squares for each in fits], [a.count - 2, b.count - 2]
    return _contrast(level_a - level_b, leverage_a + leverage_b, squares, dfs, roughness_of([a, b], kept), kept)
