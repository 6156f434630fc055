"""The second level: test a hypothesis on the subjects' levels. A number is a curve of one node."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.phrases import counted
from gaitdrift.stats.clusters import Cluster
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.linear_models import Model, fit, residuals_of
from gaitdrift.stats.permutations import Permuted, permutation_test
from gaitdrift.stats.random_fields import FField
from gaitdrift.stats.spm import clusters_of

NAN = float("nan")
_NOT_PERMUTED = Permuted(NAN, 0, exact=False)


@dataclass(frozen=True)
class Inference:
    alpha: float = 0.05
    permutations: int = 10_000  # 0 for none
    seed: int = 0
    equal_spread: bool = False  # one variance for all groups
    as_spm1d: bool = False  # the published repeated-measures ANOVA, which assumes sphericity
    fewest_subjects: int = FEWEST_SUBJECTS


@dataclass(frozen=True)
class Result:
    """Thresholds, bands and p values are corrected for the hypothesis' family. What could not be had is NaN."""

    hypothesis: Hypothesis
    entered: Mask  # by subject
    curve: Array  # of t or F
    difference: Array  # where the hypothesis is one number
    margin: Array  # half the width of the difference's simultaneous confidence band
    effect_size: Array  # Cohen's d; for a covariate, the partial correlation
    statistic: str = ""
    df_effect: float = NAN
    df_error: float = NAN
    threshold: float = NAN
    p: float = NAN
    permuted: Permuted = _NOT_PERMUTED
    sphericity: float = NAN
    fwhm: float = NAN  # in nodes
    clusters: list[Cluster] = field(default_factory=list)  # a number's has no start or end
    note: str = ""

    @property
    def rejected(self) -> bool:
        return bool(self.clusters)


@lru_cache(maxsize=256)
def _model(
    groups: tuple[int, ...], covariates: tuple, contrast: tuple, equal_spread: bool, fewest: int
) -> Model | None:
    """None if it has too few subjects. Measures and variants share their models."""
    cells = np.array(groups)
    columns = [np.subtract(values, np.mean(values)) for values in covariates]
    design = np.column_stack([np.eye(cells.max() + 1)[cells], *columns])
    if len(design) - design.shape[1] < fewest - 1 or np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    pooled = equal_spread or np.bincount(cells).min() < 2
    return Model(design, np.array(contrast), np.zeros_like(cells) if pooled else cells)


def _model_of(
    design: Design, hypothesis: Hypothesis, entered: Mask, groups: Indices, options: Inference
) -> Model | None:
    cells, rows = np.searchsorted(groups, design.group_of[entered]), len(hypothesis.between)
    if np.unique(cells).size < groups.size:
        return None
    slopes = np.tile([float(name == hypothesis.covariate) for name in design.covariates], (rows, 1))
    contrast = np.hstack([hypothesis.between[:, groups] * (not hypothesis.covariate), slopes])
    covariates = tuple(tuple(values[entered].tolist()) for values in design.covariates.values())
    return _model(
        tuple(cells.tolist()),
        covariates,
        tuple(map(tuple, contrast.tolist())),
        options.equal_spread,
        options.fewest_subjects,
    )


def infer(design: Design, hypothesis: Hypothesis, levels: Array, options: Inference) -> Result:
    """Test (subject, cell, node) levels. A subject enters if it has every cell that the hypothesis weighs."""
    cells, groups = hypothesis.within.any(axis=0), np.flatnonzero(hypothesis.between.any(axis=0))
    entered = np.isfinite(levels[:, cells, 0]).all(axis=1) & np.isin(design.group_of, groups)
    for values in design.covariates.values():
        entered &= np.isfinite(values)
    nothing = np.full(levels.shape[-1], np.nan)
    untested = Result(hypothesis, entered, nothing, nothing, nothing, nothing)
    if (model := _model_of(design, hypothesis, entered, groups, options)) is None:
        return replace(untested, note="not tested: too few subjects have all that it compares, or a group has none")
    used = levels[entered][:, cells]
    scores = hypothesis.within[:, cells] @ used
    kept = varying_nodes(residuals_of(model, scores).reshape(-1, nothing.size), magnitude=np.abs(used).max())
    if not kept.any():
        return replace(untested, note="not tested: the subjects do not vary")

    found, family = fit(model, scores, kept, as_spm1d=options.as_spm1d), hypothesis.family
    curve, permuted = found.field, _NOT_PERMUTED
    threshold, p = float(curve.threshold(options.alpha / family)), float(curve.p)
    if kept.size > 1:
        clusters = clusters_of(curve, threshold)
    else:
        clusters = [Cluster(NAN, NAN, int(np.sign(curve.statistic[0])), p)] if p < options.alpha / family else []
    if options.permutations:
        most, seed = options.permutations, options.seed
        permuted = permutation_test(model, scores[..., kept], flip=hypothesis.flip, most=most, seed=seed)
    if hypothesis.covariate:
        effect_size = found.estimate / np.hypot(found.estimate, found.standard_error * np.sqrt(model.dfs.sum()))
    else:
        effect_size = found.estimate / np.where(kept, found.sd, np.nan)
    power, notes = 2 if hypothesis.as_f and not options.as_spm1d else 1, []
    if not kept.all():
        notes.append(f"{counted(int(np.sum(~kept)), 'node')} with almost no variance left out")
    if len(model.members) < groups.size and not options.equal_spread:
        notes.append("a group has one subject, so all are taken to have one spread")
    return Result(
        hypothesis,
        entered,
        curve.statistic**power,
        found.estimate,
        threshold * found.standard_error,
        effect_size,
        statistic="F" if hypothesis.as_f or isinstance(curve, FField) else "t",
        df_effect=float(curve.df_effect) if isinstance(curve, FField) else 1.0,
        df_error=float(curve.df),
        threshold=threshold**power,
        p=min(family * p, 1.0),
        permuted=replace(permuted, p=float(np.minimum(family * permuted.p, 1))),
        sphericity=float(found.sphericity),
        fwhm=1 / float(curve.resels_per_node) if curve.resels_per_node else NAN,
        clusters=[replace(each, p=min(family * each.p, 1.0)) for each in clusters],
        note="; ".join(notes),
    )
