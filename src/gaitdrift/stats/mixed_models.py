"""A linear mixed model at each node of (subject, cell, node) values, in which a subject may lack some cells.

The variances are estimated by restricted maximum likelihood, and the degrees of freedom are Satterthwaite's, as in
R's lmerTest. In the comments, X is the design, W a subject's inverse covariance, and G a part of that covariance.
"""

from dataclasses import dataclass, fields

import numpy as np

from gaitdrift.arrays import Array, Mask

_MOST_STEPS, _CONVERGED = 50, 1e-6
_SMALLEST_SHARE = 1e-10  # of the largest variance
_BATCH_VALUES = 1_000_000


@dataclass(frozen=True)
class MixedFit:
    """Every array has the nodes first."""

    coefficients: Array  # (node, term)
    covariance: Array  # (node, term, term), of the coefficients
    variances: Array  # (node, part)
    sensitivity: Array  # (node, part, term, term): how `covariance` changes with the logarithm of each variance
    uncertainty: Array  # (node, part, part): the covariance of those logarithms
    residuals: Array  # (node, subject, cell), zero where a cell is missing
    influence: Array  # (node, subject, term): what each subject's residuals add to the coefficients


def _step(design: Array, values: Array, present: Mask, parts: Array, variances: Array) -> tuple[MixedFit, Array]:
    """Fit the coefficients given the variances. Also returns the factors by which Fisher scoring changes those."""
    nodes, terms, both = len(values), design.shape[-1], present[:, :, None] & present[:, None, :]
    scaled = variances[:, :, None, None, None] * (parts * both)  # (node, part, subject, cell, cell)
    precision = np.linalg.inv(scaled.sum(axis=1) + np.eye(present.shape[1]) * ~present[:, None]) * both
    weighted = precision @ design  # WX
    flat = weighted.reshape(nodes, -1, terms)
    covariance = np.linalg.inv(design.reshape(-1, terms).T @ flat)
    coefficients = np.einsum("ntu,nu->nt", covariance, np.einsum("nscu,nsc->nu", weighted, values))
    residuals = values - np.einsum("sct,nt->nsc", design, coefficients)
    whitened = np.einsum("nscd,nsd->nsc", precision, residuals)  # Wr

    spread = scaled @ weighted[:, None]  # GWX
    explained = covariance[:, None] @ flat.swapaxes(1, 2)[:, None] @ spread.reshape(nodes, len(parts), -1, terms)
    relative = precision[:, None] @ scaled  # WG
    expected = np.einsum("njscd,nlsdc->njl", relative, relative) + np.einsum("njtu,nlut->njl", explained, explained)
    expected -= 2 * np.einsum("njsct,nlsct->njl", spread @ covariance[:, None, None], precision[:, None] @ spread)
    expected = expected / 2 + 1e-9 * np.eye(len(parts))
    carried = np.einsum("njscd,nsd->njsc", scaled, whitened)  # GWr
    factors = np.linalg.solve(expected, np.einsum("njsc,nsc->nj", carried, whitened)[..., None] / 2)[..., 0]

    fitted = np.einsum("njsc,nsct->njt", carried, weighted)
    observed = np.einsum("njsc,nscd,nlsd->njl", carried, precision, carried, optimize=False)
    observed -= fitted @ covariance @ fitted.swapaxes(1, 2) + expected
    is_maximum = np.linalg.eigvalsh(observed)[:, 0] > 1e-6
    uncertainty = np.linalg.inv(np.where(is_maximum[:, None, None], observed, expected))
    influence = np.einsum("nsct,nsc->nst", weighted, whitened) @ covariance
    sensitivity = explained @ covariance[:, None]
    return MixedFit(coefficients, covariance, variances, sensitivity, uncertainty, residuals, influence), factors


def _fit_nodes(design: Array, values: Array, present: Mask, parts: Array) -> MixedFit:
    variances = np.tile(values[:, present].var(axis=1)[:, None], len(parts))
    for _ in range(_MOST_STEPS):
        found, factors = _step(design, values, present, parts, variances)
        proposed = variances * np.maximum(factors, 0.01)
        proposed = np.maximum(proposed, _SMALLEST_SHARE * proposed.max(axis=1, keepdims=True))
        if np.abs(proposed / variances - 1).max() < _CONVERGED:
            break
        variances = proposed
    return found


def fit_mixed(design: Array, values: Array, parts: Array) -> MixedFit:
    """Fit (subject, cell, node) values, which are NaN where a cell is missing, on a (subject, cell, term) design.

    Each subject's covariance is a sum of the (part, subject, cell, cell) `parts`, each times a positive variance.
    """
    present = np.isfinite(values[..., 0])
    design, by_node = design * present[..., None], np.moveaxis(np.nan_to_num(values), -1, 0)
    batches = np.array_split(by_node, min(len(by_node) * len(parts) * design.size // _BATCH_VALUES + 1, len(by_node)))
    fits = [_fit_nodes(design, each, present, parts) for each in batches]
    return MixedFit(*(np.concatenate([getattr(each, field.name) for each in fits]) for field in fields(MixedFit)))


def wald_test(fit: MixedFit, contrast: Array) -> tuple[Array, Array]:
    """At each node, the F statistic that a (row, term) contrast is zero, and the error's degrees of freedom."""
    variances, directions = np.linalg.eigh(contrast @ fit.covariance @ contrast.T)
    rows = directions.swapaxes(1, 2) @ contrast  # (node, row, term), whose estimates are independent
    f = np.mean(np.einsum("nrt,nt->nr", rows, fit.coefficients) ** 2 / variances, axis=1)
    changes = np.einsum("nrt,njtu,nru->nrj", rows, fit.sensitivity, rows) / variances[..., None]
    dfs = 2 / np.einsum("nrj,njl,nrl->nr", changes, fit.uncertainty, changes)
    if len(contrast) == 1:
        return f, dfs[:, 0]
    # Fai and Cornelius choose the degrees of freedom that give F its expected value.
    expected = np.sum(np.maximum(dfs, 2 + 1e-9) / np.maximum(dfs - 2, 1e-9), axis=1)
    return f, 2 * expected / (expected - len(contrast))
