"""The cohort's mixed model, which is used where recordings are missing or where period is a term.

Each effect within subjects has a variance of its own, and so has each group unless their spreads are taken as equal.
For complete data without periods, this gives the textbook's repeated-measures ANOVA.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy.linalg import helmert, orth
from scipy.special import chdtrc

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.linear_models import Fit
from gaitdrift.stats.mixed_models import MixedFit, fit_mixed, wald_test
from gaitdrift.stats.random_fields import FField, TField, resels_per_node

_FEWEST_FOR_A_VARIANCE = 4  # subjects in a group
_SPHERICITY_ALPHA = 0.05


def _strata(design: Design) -> Array:
    """(stratum, cell, cell) projections on a subject's mean, and on each effect within subjects."""
    means = [np.full((len(each.levels),) * 2, 1 / len(each.levels)) for each in design.factors if each.within]
    choices = itertools.product(*[(mean, np.eye(len(mean)) - mean) for mean in means])
    return np.array([reduce(np.kron, each) for each in choices])


def _terms(design: Design, entered: Mask) -> Array:
    """(subject, cell, term): the mean of each group in each cell, each covariate's slope in each cell, and periods."""
    one = np.eye(design.cells(within=True))
    between = [np.eye(design.cells(within=False))[design.group_of[entered]]]
    between += [values[entered, None] - values[entered].mean() for values in design.covariates.values()]
    terms = [np.einsum("sb,cd->scbd", np.hstack(between), one).reshape(entered.sum(), len(one), -1)]
    if design.order is not None and design.has_periods:
        centred = (design.order.shares - 1 / len(design.order.periods)) @ design.order.terms
        terms.append(np.nan_to_num(design.by_cell(centred)[entered]))
    return np.concatenate(terms, axis=-1)


@dataclass(frozen=True)
class MixedModel:
    """One measure and variant, fitted once for all hypotheses."""

    design: Design
    entered: Mask  # by subject
    present: Mask  # (entered subject, cell)
    used: Mask  # the terms that some subject has
    kept: Mask  # the nodes that vary
    parts: Array  # (part, entered subject, cell, cell)
    fit: MixedFit

    @cached_property
    def _cell_covariance(self) -> Array:
        """(node, cell, cell), of an average subject."""
        return np.einsum("nj,jcd->ncd", self.fit.variances, self.parts.mean(axis=1))

    @cached_property
    def _pairs(self) -> tuple[Array, float]:
        """(node, cell, cell) variances of the residuals' differences between two cells, and their usual df."""
        both, residuals = (self.present[:, :, None] & self.present[:, None]).astype(float), self.fit.residuals
        counts = np.maximum(both.sum(axis=0) - self.design.cells(within=False), 1)
        squares = (residuals**2).swapaxes(1, 2) @ self.present
        variances = (squares + squares.swapaxes(1, 2) - 2 * residuals.swapaxes(1, 2) @ residuals) / counts
        return variances, float(counts[~np.eye(len(counts), dtype=bool)].mean())

    def _seen_over_modelled(self, contrasts: Array) -> Array:
        """(node, row, row): the covariance that some contrasts between cells show, over that which the model gives."""
        seen = -contrasts @ self._pairs[0] @ contrasts.T / 2
        return np.linalg.solve(contrasts @ self._cell_covariance @ contrasts.T, seen).astype(float)

    def _epsilon(self, contrasts: Array) -> float:
        """Greenhouse and Geisser's, averaged over the nodes."""
        ratio = self._seen_over_modelled(contrasts)
        each = np.trace(ratio, axis1=1, axis2=2) ** 2 / np.einsum("nij,nji->n", ratio, ratio) / len(contrasts)
        return float(np.clip(each.mean(), 1 / len(contrasts), 1))

    @cached_property
    def _is_spherical(self) -> bool:
        """For a number, by John's test. Curves are never taken to be, as in the tests of complete data."""
        if (rows := self.present.shape[1] - 1) == 1 or self.kept.size > 1:
            return rows == 1
        statistic = self._pairs[1] * rows / 2 * (1 / self._epsilon(helmert(rows + 1)) - 1)
        return bool(chdtrc(rows * (rows + 1) / 2 - 1, statistic) >= _SPHERICITY_ALPHA)

    def _contrast(self, hypothesis: Hypothesis) -> Array | None:
        """None if it weighs a cell that no subject has."""
        cells, covariates = self.present.shape[1], list(self.design.covariates)
        first_slope = self.design.cells(within=False) * cells
        if hypothesis.of_periods is not None:
            weights, start = hypothesis.of_periods, first_slope + len(covariates) * cells
        elif hypothesis.covariate:
            weights, start = hypothesis.within, first_slope + covariates.index(hypothesis.covariate) * cells
        else:
            weights, start = hypothesis.of_cells, 0
        contrast = np.zeros((len(weights), self.used.size))
        contrast[:, start : start + weights.shape[1]] = weights
        return None if contrast[:, ~self.used].any() else contrast[:, self.used]

    def _at_all_nodes(self, values: Array) -> Array:
        """From (kept node, ...) to (..., node), with NaN at the others."""
        whole = np.full((*values.shape[1:], self.kept.size), np.nan)
        whole[..., self.kept] = np.moveaxis(values, 0, -1)
        return whole

    def test(self, hypothesis: Hypothesis) -> Fit | None:
        """Where sphericity fails, an F test loses degrees of freedom, and a post-hoc pair takes its own variance."""
        if (contrast := self._contrast(hypothesis)) is None:
            return None
        f, dfs = wald_test(self.fit, contrast)
        df, epsilon, inflation, within = 1 / np.mean(1 / dfs), 1.0, np.ones(f.size), hypothesis.within
        if np.allclose(within.sum(axis=1), 0) and not self._is_spherical:
            if len(within) > 1:
                epsilon = self._epsilon(orth(within.T).T)
            elif hypothesis.family > 1 and (ratio := self._seen_over_modelled(within)[:, 0, 0]).min() > 0:
                inflation, df = ratio, min(df, self._pairs[1])
        influence = np.nan_to_num(self._at_all_nodes(self.fit.influence @ contrast.T))
        roughness = resels_per_node(influence.reshape(-1, self.kept.size), self.kept)
        sd = self._at_all_nodes(np.sqrt(np.einsum("rc,ncd,rd->n", within, self._cell_covariance, within) / len(within)))
        if len(contrast) > 1:
            field = FField(self._at_all_nodes(f), len(contrast) * epsilon, df * epsilon, roughness, self.kept)
            return Fit(field, epsilon, sd * np.nan, sd * np.nan, sd)
        estimate = self._at_all_nodes(self.fit.coefficients @ contrast[0])
        error = self._at_all_nodes(np.sqrt(inflation * (contrast[0] @ self.fit.covariance @ contrast[0])))
        return Fit(TField(estimate / error, df, roughness, self.kept), epsilon, estimate, error, sd)


def _within_residuals(terms: Array, levels: Array, present: Mask) -> tuple[Array, int]:
    """What neither the subjects' means nor the terms explain, as (observation, node), and its degrees of freedom."""

    def centred(values: Array) -> Array:
        values = np.where(present[..., None], values, 0)
        return (values - values.sum(axis=1, keepdims=True) / present.sum(axis=1)[:, None, None])[present]

    basis, values = orth(centred(terms), rcond=1e-9), centred(levels)
    return values - basis @ (basis.T @ values), len(values) - len(present) - basis.shape[1]


def mixed_model(design: Design, levels: Array, *, equal_spread: bool) -> MixedModel | None:
    """Fit (subject, cell, node) levels. None for complete data without periods, and for data that is too sparse."""
    entered = np.isfinite(levels[..., 0]).any(axis=1) & (design.group_of >= 0)
    for values in design.covariates.values():
        entered &= np.isfinite(values)
    levels, groups = levels[entered], design.group_of[entered]
    present = np.isfinite(levels[..., 0])
    if (present.all() and not design.has_periods) or entered.sum() < FEWEST_SUBJECTS:
        return None
    terms = _terms(design, entered)
    used = np.asarray(terms[present].any(axis=0))
    terms = terms[..., used]
    residuals, df = _within_residuals(terms, levels, present)
    between_df = entered.sum() - np.unique(groups).size - len(design.covariates)
    if min(df, between_df) < FEWEST_SUBJECTS - 1 or np.linalg.matrix_rank(terms[present]) < used.sum():
        return None
    if not (kept := varying_nodes(residuals, magnitude=np.nanmax(np.abs(levels)))).any():
        return None
    members = np.equal.outer(np.unique(groups), groups)
    if equal_spread or (members & (present.sum(axis=1) > 1)).sum(axis=1).min() < _FEWEST_FOR_A_VARIANCE:
        members = np.ones((1, groups.size), dtype=bool)
    parts = np.einsum("gs,jcd->gjscd", members, _strata(design)).reshape(-1, *present.shape, present.shape[1])
    return MixedModel(design, entered, present, used, kept, parts, fit_mixed(terms, levels[..., kept], parts))
