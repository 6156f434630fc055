"""Test a hypothesis on the subjects' levels. A number is treated as a curve of one node."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.cohort.mixed import MixedModel, mixed_model
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted
from gaitdrift.stats.clusters import Cluster, find_clusters
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.linear_models import Fit, Model, fit, residuals_of
from gaitdrift.stats.permutations import Permuted, permutation_test, relabelling_test
from gaitdrift.stats.random_fields import FField
from gaitdrift.stats.spm import clusters_of

NAN = float("nan")
# With fewer degrees of freedom between subjects than this, random fields miss plain effects in curves.
FEWEST_DF_FOR_FIELDS = 10
BY_DISTRIBUTION, BY_FIELDS, BY_PERMUTATION = "t or F distribution", "random fields", "permutation"
MIXED, WELCH, BROWN_FORSYTHE, PLAIN = "mixed model", "Welch", "Brown-Forsythe", "linear model"
DO_NOT_VARY = "not tested: the subjects do not vary"
_TOO_FEW = "not tested: too few subjects have all that it compares, or a group has none"
_NOT_PERMUTED = Permuted(NAN, 0, exact=False)


@dataclass(frozen=True)
class Inference:
    alpha: float = 0.05
    permutations: int = 10_000  # 0 for none
    seed: int = 0
    equal_spread: bool = False  # one variance for all groups
    always_permute: bool = True  # or only where the subjects are so few that permutation decides
    as_spm1d: bool = False  # the published repeated-measures ANOVA, which assumes sphericity
    complete_cases: bool = False  # as in the published tests, a subject who lacks a condition is left out
    fewest_subjects: int = FEWEST_SUBJECTS

    @classmethod
    def of(cls, settings: Settings) -> "Inference":
        return cls(settings.alpha, settings.cohort.permutations, settings.seed, settings.design.equal_spread)


@dataclass(frozen=True)
class Result:
    """Thresholds, bands and p values allow for the hypothesis' post-hoc family. What could not be had is NaN."""

    hypothesis: Hypothesis
    entered: Mask  # by subject
    curve: Array  # of t or F
    difference: Array  # where the hypothesis is one number
    margin: Array  # half the width of the difference's simultaneous confidence band
    standard_error: Array
    effect_size: Array  # Cohen's d; for a covariate, the partial correlation
    statistic: str = ""
    df_effect: float = NAN
    df_error: float = NAN
    threshold: float = NAN
    p: float = NAN
    p_adjusted: float = NAN  # for the other measures of its family too
    significant: bool = False  # by `p_adjusted`
    permuted: Permuted = _NOT_PERMUTED
    sphericity: float = NAN
    fwhm: float = NAN  # in nodes
    clusters: list[Cluster] = field(default_factory=list)  # a number's has no start or end
    model: str = ""
    decided_by: str = ""
    note: str = ""

    @property
    def rejected(self) -> bool:
        """Whether the test is significant by itself, before any correction across measures."""
        return bool(self.clusters)

    @property
    def beyond_threshold(self) -> Mask:
        return np.abs(self.curve) > self.threshold


@lru_cache(maxsize=256)
def _model(
    groups: tuple[int, ...], covariates: tuple, contrast: tuple, equal_spread: bool, fewest: int
) -> Model | None:
    """None if it has too few subjects. Measures and variants share their models."""
    cells, weights = np.array(groups), np.array(contrast)
    columns = [np.subtract(values, np.mean(values)) for values in covariates]
    design = np.column_stack([np.eye(cells.max() + 1)[cells], *columns])
    if len(design) - design.shape[1] < fewest - 1 or np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    pooled = equal_spread or np.bincount(cells).min() < 2
    weighed = weights[:, : cells.max() + 1].any(axis=0)
    return Model(design, weights, np.zeros_like(cells) if pooled else cells, bool(weighed.any() and not weighed.all()))


def _model_name(model: Model) -> str:
    if len(model.members) == 1:
        return PLAIN
    return WELCH if model.tested.shape[1] == 1 else BROWN_FORSYTHE


@dataclass(frozen=True)
class _Contrasts:
    """Each subject's own contrasts between conditions, for the subjects who have all that a hypothesis compares."""

    entered: Mask
    model: Model | None = None
    scores: Array = field(default_factory=lambda: np.empty(0))  # (subject, score, node)
    kept: Mask = field(default_factory=lambda: np.zeros(1, dtype=bool))


def _with_permuted_decision(result: Result, found: Fit, alpha: float) -> Result:
    """Let permutation give the threshold. Below the smallest p that it can give, random fields still refine it."""
    permuted, family, is_f = result.permuted, result.hypothesis.family, result.statistic == "F"
    p = min(permuted.p, result.p) if permuted.is_at_its_floor else permuted.p
    if not np.isfinite(critical_f := permuted.critical_f(alpha / family)):
        return result
    threshold = critical_f if is_f else np.sqrt(critical_f)
    clusters, percent = [], np.linspace(0, 100, result.curve.size)
    for each in find_clusters(np.sign(found.field.statistic) * np.abs(result.curve), threshold):
        inside = (percent >= each.start_percent - 1e-9) & (percent <= each.end_percent + 1e-9)
        peak_f = np.abs(result.curve[inside]).max() ** (1 if is_f else 2)
        clusters.append(replace(each, p=min(family * float(np.mean(permuted.largest_f >= peak_f * (1 - 1e-9))), 1.0)))
    margin = np.sqrt(critical_f) * result.standard_error
    return replace(result, threshold=float(threshold), p=p, margin=margin, clusters=clusters, decided_by=BY_PERMUTATION)


class Tester:
    """Tests hypotheses on one measure's (subject, cell, node) levels, which are NaN where a subject lacks a cell."""

    def __init__(self, design: Design, levels: Array, options: Inference) -> None:
        self._design, self._levels, self._options = design, levels, options

    @cached_property
    def _mixed(self) -> MixedModel | None:
        if self._options.complete_cases:
            return None
        return mixed_model(self._design, self._levels, equal_spread=self._options.equal_spread)

    def _contrasts(self, hypothesis: Hypothesis) -> _Contrasts:
        design, options, cells = self._design, self._options, hypothesis.within.any(axis=0)
        # With a covariate, all groups give its slope, and every contrast is taken at the mean of all subjects.
        groups = np.flatnonzero(hypothesis.between.any(axis=0) | bool(design.covariates))
        entered = np.isfinite(self._levels[:, cells, 0]).all(axis=1) & np.isin(design.group_of, groups)
        for values in design.covariates.values():
            entered &= np.isfinite(values)
        if not np.isin(
            np.flatnonzero(hypothesis.between.any(axis=0)), groups := np.unique(design.group_of[entered])
        ).all():
            return _Contrasts(entered)
        slopes = np.tile(
            [float(name == hypothesis.covariate) for name in design.covariates], (len(hypothesis.between), 1)
        )
        contrast = np.hstack([hypothesis.between[:, groups] * (not hypothesis.covariate), slopes])
        model = _model(
            tuple(np.searchsorted(groups, design.group_of[entered]).tolist()),
            tuple(tuple(values[entered].tolist()) for values in design.covariates.values()),
            tuple(map(tuple, contrast.tolist())),
            options.equal_spread,
            options.fewest_subjects,
        )
        if model is None:
            return _Contrasts(entered)
        used = self._levels[entered][:, cells]
        scores = hypothesis.within[:, cells] @ used
        residuals = residuals_of(model, scores).reshape(-1, scores.shape[-1])
        return _Contrasts(entered, model, scores, varying_nodes(residuals, magnitude=np.abs(used).max()))

    def _permuted(self, hypothesis: Hypothesis, model: Model, scores: Array) -> Permuted:
        most, seed = self._options.permutations, self._options.seed
        signs_suffice = 2.0 ** (1 - len(scores)) < self._options.alpha
        if hypothesis.flip and scores.shape[1] > 1 and ":" not in hypothesis.effect and not signs_suffice:
            found = relabelling_test(model, scores, most=most, seed=seed)
        else:
            found = permutation_test(model, scores, flip=hypothesis.flip, most=most, seed=seed)
        return replace(found, p=min(hypothesis.family * found.p, 1.0))

    def _result(self, hypothesis: Hypothesis, entered: Mask, found: Fit, alpha: float, model: str) -> Result:
        curve, family, kept = found.field, hypothesis.family, found.field.kept
        threshold, p = float(curve.threshold(alpha / family)), float(curve.p)
        if kept.size > 1:
            clusters = clusters_of(curve, threshold)
        else:
            clusters = [Cluster(NAN, NAN, int(np.sign(curve.statistic[0])), p)] if p < alpha / family else []
        if hypothesis.covariate:
            df = entered.sum() - np.unique(self._design.group_of[entered]).size - len(self._design.covariates)
            effect_size = found.estimate / np.hypot(found.estimate, found.standard_error * np.sqrt(df))
        else:
            effect_size = found.estimate / np.where(kept, found.sd, np.nan)
        is_f_field = isinstance(curve, FField)
        power = 2 if hypothesis.as_f and not is_f_field else 1
        return Result(
            hypothesis,
            entered,
            curve.statistic**power,
            found.estimate,
            threshold * found.standard_error,
            found.standard_error,
            effect_size,
            statistic="F" if hypothesis.as_f or is_f_field else "t",
            df_effect=float(curve.df_effect) if isinstance(curve, FField) else 1.0,
            df_error=float(curve.df),
            threshold=threshold**power,
            p=min(family * p, 1.0),
            sphericity=float(found.sphericity),
            fwhm=1 / float(curve.resels_per_node) if curve.resels_per_node else NAN,
            clusters=[replace(each, p=min(family * each.p, 1.0)) for each in clusters],
            model=model,
            decided_by=BY_FIELDS if kept.size > 1 else BY_DISTRIBUTION,
            note="" if kept.all() else f"{counted(int(np.sum(~kept)), 'node')} with almost no variance left out",
        )

    def _tested(self, hypothesis: Hypothesis, alpha: float) -> Result:
        options, nodes, own = self._options, self._levels.shape[-1], self._contrasts(hypothesis)
        nothing = np.full(nodes, np.nan)
        untested = Result(hypothesis, own.entered, nothing, nothing, nothing, nothing, nothing, note=_TOO_FEW)
        model = own.model if own.kept.any() and not self._design.has_periods else None
        is_few = model is not None and model.dfs.sum() < FEWEST_DF_FOR_FIELDS - 1e-9
        permuted = _NOT_PERMUTED
        if model is not None and options.permutations and (options.always_permute or is_few):
            permuted = self._permuted(hypothesis, model, own.scores[..., own.kept])
        by_permutation = is_few and nodes > 1 and permuted.count > 0 and permuted.count * alpha > hypothesis.family

        if not by_permutation and self._mixed and (found := self._mixed.test(hypothesis)):
            return replace(self._result(hypothesis, self._mixed.entered, found, alpha, MIXED), permuted=permuted)
        if own.model is None or hypothesis.of_periods is not None:
            return untested
        if not own.kept.any():
            return replace(untested, note=DO_NOT_VARY)
        found = fit(own.model, own.scores, own.kept, as_spm1d=options.as_spm1d)
        result = replace(self._result(hypothesis, own.entered, found, alpha, _model_name(own.model)), permuted=permuted)
        notes = [result.note]
        if len(own.model.members) < np.unique(self._design.group_of[own.entered]).size and not options.equal_spread:
            notes.append("a group has one subject, so all are taken to have one spread")
        if self._design.has_periods:
            notes.append("too few subjects to adjust for period")
        result = replace(result, note="; ".join(filter(None, notes)))
        return _with_permuted_decision(result, found, alpha) if by_permutation else result

    def test(self, hypothesis: Hypothesis, alpha: float | None = None) -> Result:
        """The test of one measure alone, at the study's significance level unless another is given."""
        result = self._tested(hypothesis, alpha or self._options.alpha)
        return replace(result, p_adjusted=result.p, significant=result.rejected)


def infer(design: Design, hypothesis: Hypothesis, levels: Array, options: Inference) -> Result:
    """Test one hypothesis on (subject, cell, node) levels."""
    return Tester(design, levels, options).test(hypothesis)
