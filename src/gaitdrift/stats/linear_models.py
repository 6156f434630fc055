"""One hypothesis about subjects' scores, as (..., subject, score, node) arrays: one cohort, or thousands at once.

The scores are a subject's contrasts between conditions, so one model serves within, between and mixed designs. Each
group keeps its own variance. With groups of one size the statistic is the textbook's (type III) F. Otherwise it is
Welch's t squared for two groups, and Brown and Forsythe's F for more.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import orth

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.stats.random_fields import FField, TField, resels_per_node


@dataclass(frozen=True)
class Model:
    """That `contrast` times the coefficients of `design` is zero."""

    design: Array  # (subject, parameter), of full rank
    contrast: Array  # (row, parameter)
    groups: Indices  # of each subject, from 0: those of a group share a variance
    of_some_groups: bool = False  # the contrast weighs the groups unequally, so even equal groups are not pooled

    @cached_property
    def basis(self) -> Array:
        return np.linalg.qr(self.design)[0]

    @cached_property
    def estimator(self) -> Array:
        """(row, subject) weights that give the contrast."""
        return self.contrast @ np.linalg.pinv(self.design)

    @cached_property
    def tested(self) -> Array:
        """An orthonormal (subject, row) basis of what the hypothesis denies."""
        return orth(self.estimator.T)

    @cached_property
    def kinds(self) -> tuple[int, ...]:
        """A number for each subject, shared by those whom the design does not tell apart."""
        return tuple(np.unique(self.design, axis=0, return_inverse=True)[1].ravel().tolist())

    @cached_property
    def members(self) -> Array:
        return np.equal.outer(np.arange(self.groups.max() + 1), self.groups).astype(float)

    @cached_property
    def dfs(self) -> Array:
        """The degrees of freedom of each group's residuals."""
        return self.members @ (1 - np.sum(self.basis**2, axis=1))

    @cached_property
    def _overlaps(self) -> Array:
        return self.members @ (self.tested @ self.tested.T) ** 2 @ self.members.T

    @cached_property
    def weights(self) -> Array:
        """What each group's sum of squares counts for in the error variance."""
        shares = self._overlaps.sum(axis=1) if self.of_some_groups or np.ptp(np.bincount(self.groups)) else self.dfs
        return shares / shares.sum() / self.dfs

    def degrees_of_freedom(self, squares: Array) -> tuple[Array | float, Array]:
        """Box's for the effect and Satterthwaite's for the error, from (group, ...) residual sums of squares."""
        error = np.tensordot(self.weights, squares, 1) ** 2 / np.tensordot(self.weights**2 / self.dfs, squares**2, 1)
        if self.tested.shape[1] == 1:
            return 1.0, error
        overlaps = self._overlaps / np.outer(self.dfs, self.dfs)
        expected = np.tensordot(self._overlaps.sum(axis=1) / self.dfs, squares, 1)
        return expected**2 / np.sum(squares * np.tensordot(overlaps, squares, 1), axis=0), error


def _combined(weights: Array, scores: Array) -> Array:
    """Weighted sums over the subjects, one for each row of weights."""
    sums = weights @ scores.reshape(*scores.shape[:-2], -1)
    return sums.reshape(*sums.shape[:-1], *scores.shape[-2:])


def residuals_of(model: Model, scores: Array) -> Array:
    return scores - _combined(model.basis, _combined(model.basis.T, scores))


def _sphericity(residuals: Array) -> Array:
    """Greenhouse and Geisser's epsilon at each node."""
    by_node = np.moveaxis(residuals, -1, -3)
    covariance = by_node.swapaxes(-1, -2) @ by_node
    return np.trace(covariance, axis1=-2, axis2=-1) ** 2 / np.sum(covariance**2, axis=(-2, -1)) / residuals.shape[-2]


@dataclass(frozen=True)
class Fit:
    """The field is t where the hypothesis is one number, which then has an estimate; otherwise it is F."""

    field: TField | FField
    sphericity: Array | float
    estimate: Array  # (..., node), or NaN
    standard_error: Array
    sd: Array  # of the scores between subjects, pooled over the groups


def fit(model: Model, scores: Array, kept: Mask, *, as_spm1d: bool = False) -> Fit:
    """Test the kept nodes. The degrees of freedom are each node's own, averaged.

    With `as_spm1d`, they are not corrected for non-sphericity, and the field is F even for two levels.
    """
    count, rows = scores.shape[-2], model.tested.shape[1]
    residuals = residuals_of(model, scores)
    squares = np.moveaxis(model.members @ np.einsum("...nmq,...nmq->...nq", residuals, residuals), -2, 0)
    variance = np.where(kept, np.tensordot(model.weights, squares, 1) / count, np.nan)
    sd = np.sqrt(squares.sum(axis=0) / model.dfs.sum() / count)
    # Smoothness and sphericity are those of the error term, in which a small group counts for more.
    residuals *= np.sqrt(model.weights[model.groups])[:, None, None]
    roughness = resels_per_node(residuals.reshape(*scores.shape[:-3], -1, kept.size), kept)
    epsilon = _sphericity(residuals[..., kept]).mean(axis=-1) if count > 1 else 1.0
    of_effect, of_error = model.degrees_of_freedom(squares[..., kept])
    free_scores = count if as_spm1d else count * epsilon
    df_error = free_scores / np.mean(1 / of_error, axis=-1)
    if count == rows == 1 and not as_spm1d:
        estimate, error = model.estimator[0] @ scores[..., 0, :], np.sqrt(variance * np.sum(model.estimator**2))
        return Fit(TField(estimate / error, df_error, roughness, kept), epsilon, estimate, error, sd)
    df_effect = free_scores * (np.mean(of_effect, axis=-1) if rows > 1 else 1.0)
    f = np.sum(_combined(model.tested.T, scores) ** 2, axis=(-3, -2)) / (rows * count) / variance
    return Fit(FField(f, df_effect, df_error, roughness, kept), epsilon, f * np.nan, f * np.nan, sd)
