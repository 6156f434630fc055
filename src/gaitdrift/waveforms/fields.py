"""SPM over the cycle, on subjects' mean curves: repeated-measures ANOVA and paired tests."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import xarray as xr
from spm1d import rft1d, stats

from gaitdrift.arrays import Array, true_runs
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.stats import spm
from gaitdrift.stats.clusters import find_clusters
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.random_fields import resels_per_node
from gaitdrift.stats.spm import FieldTest
from gaitdrift.waveforms.cohort import by_subject_and_condition, mean_curves, present_conditions
from gaitdrift.waveforms.curves import Curves, node_coordinate
from gaitdrift.waveforms.statistics import complete, greenhouse_geisser, interaction, why_no_anova

_LOW_EPSILON = 0.75


def paired_field(first: Array, second: Array, alpha: float = 0.05) -> FieldTest:
    """`spm1d.stats.ttest_paired` of two (subject, node) arrays, two-tailed. Subjects with a NaN are left out."""
    differences = complete(first - second)
    if len(differences) < spm.FEWEST_CURVES:
        return spm.untested(first.shape[1], f"fewer than {spm.FEWEST_CURVES} subjects have both conditions")
    kept = varying_nodes(differences, magnitude=np.nanmax(np.abs(first)))
    if kept.sum() < 2:
        return spm.untested(first.shape[1], "the differences do not vary")
    residuals, t = differences - differences.mean(axis=0), np.zeros(kept.size)
    with np.errstate(divide="ignore"):  # curves that differ by offsets alone are infinitely smooth
        t[kept] = stats.ttest(differences[:, kept] / residuals.std()).z  # spm1d adds a fixed epsilon to variances
    return spm.infer(t, len(differences) - 1, residuals, kept, alpha)


def anova_field(means: Array, alpha: float = 0.05) -> FieldTest:
    """`spm1d.stats.anova1rm` of (subject, condition, node). The result's `t` holds F, and `df` is the error's.

    With one curve in each cell, spm1d takes the smoothness from approximate residuals that still hold the
    differences between subjects. Those are smooth, which lowers its threshold; here the exact residuals set it.
    """
    means = complete(means)
    subjects, conditions, nodes = means.shape
    if reason := why_no_anova(subjects, conditions, spm.FEWEST_CURVES):
        return spm.untested(nodes, reason)
    by_cell = interaction(means)
    residuals = by_cell.reshape(-1, nodes)
    kept = varying_nodes(residuals, magnitude=np.abs(means).max())
    if kept.sum() < 2:
        return spm.untested(nodes, "the differences do not vary")
    subject, condition = np.divmod(np.arange(len(residuals)), conditions)
    level = means.mean(axis=(0, 1))
    with warnings.catch_warnings(), np.errstate(divide="ignore"):
        warnings.filterwarnings("ignore", r"\s*WARNING:\s+Only one observation")
        result = stats.anova1rm((means - level).reshape(-1, nodes)[:, kept] / residuals.std(), condition, subject)
    f = np.full(nodes, np.nan)
    f[kept] = result.z
    roughness, stretches = float(resels_per_node(residuals, kept)), len(true_runs(kept)[0])
    resels = stretches, (kept.sum() - stretches) * roughness
    field = rft1d.prob.RFTCalculatorResels(STAT="F", df=result.df, resels=resels, withBonf=True, nNodes=kept.sum())
    threshold = float(field.isf(alpha))
    clusters = find_clusters(f, threshold)
    if roughness:
        resels_a_percent = (nodes - 1) / 100 * roughness
        chances = [field.p.cluster((c.end_percent - c.start_percent) * resels_a_percent, threshold) for c in clusters]
        clusters = [replace(cluster, p=float(p)) for cluster, p in zip(clusters, chances, strict=True)]
    notes = [] if kept.all() else [f"{np.sum(~kept)} nodes with almost no variance left out"]
    epsilon = np.median([greenhouse_geisser(by_cell[..., node]) for node in np.flatnonzero(kept)])
    if epsilon < _LOW_EPSILON:
        notes.append(f"assumes sphericity, but the median epsilon is {epsilon:.2f}: rely on the paired tests")
    return FieldTest(f, threshold, float(result.df[1]), 1 / roughness if roughness else np.nan, clusters, notes)


def field_tests(
    means: Array, conditions: Sequence[str], alpha: float = 0.05, measure: str = ONLY_MEASURE
) -> xr.Dataset:
    """The ANOVA of (subject, condition, node), then each pair (a minus b) with Bonferroni's correction."""
    pairs = list(combinations(range(len(conditions)), 2))
    tests = [anova_field(means, alpha), *(paired_field(means[:, a], means[:, b], alpha / len(pairs)) for a, b in pairs)]
    counts = [len(complete(means)), *(len(complete(means[:, list(pair)])) for pair in pairs)]
    found = [(index, cluster) for index, test in enumerate(tests) for cluster in test.clusters]
    chances = [np.minimum(1, cluster.p * (len(pairs) if index else 1)) for index, cluster in found]
    labels = {
        "test": text_variable("test", ["ANOVA"] + ["paired t"] * len(pairs), "kind of test"),
        "condition_a": text_variable("test", ["", *(conditions[a] for a, _ in pairs)], "first condition"),
        "condition_b": text_variable("test", ["", *(conditions[b] for _, b in pairs)], "second condition"),
        "measure": text_variable("test", [measure] * len(tests), "what was measured"),
        "node": node_coordinate(means.shape[2]),
    }
    variables = {
        "statistic": variable(("test", "node"), [test.t for test in tests], "1", "F, or t of a minus b"),
        "n_subjects": variable("test", counts, "1", "subjects tested"),
        "threshold": variable("test", [test.threshold for test in tests], "1", "critical value"),
        "df_error": variable("test", [test.df for test in tests], "1", "degrees of freedom of the error"),
        "fwhm": variable("test", [test.fwhm for test in tests], "nodes", "smoothness of the residuals"),
        "note": text_variable("test", ["; ".join(test.notes) for test in tests], "cautions"),
        "cluster_test": variable("cluster", np.array([index for index, _ in found], int), "1", "index of its test"),
        "cluster_start": variable("cluster", [c.start_percent for _, c in found], "%", "where the cluster starts"),
        "cluster_end": variable("cluster", [c.end_percent for _, c in found], "%", "where the cluster ends"),
        "cluster_sign": variable("cluster", [c.sign for _, c in found], "1", "-1 if condition b is greater, else 1"),
        "cluster_p": variable("cluster", chances, "1", "the cluster's p value, corrected for the number of pairs"),
    }
    return xr.Dataset(variables, labels)


def cohort_fields(aligned: Curves, conditions: Sequence[str], alpha: float) -> xr.Dataset:
    """`field_tests` of the subjects' mean curves, one measure's after another's."""
    parts: list[xr.Dataset] = []
    for name, curves in aligned.measures.items():
        means = mean_curves(curves)
        present = present_conditions(means, conditions)
        tests = field_tests(by_subject_and_condition(means, present), present, alpha, name)
        tests["cluster_test"].values += sum(each.sizes["test"] for each in parts)
        parts.append(tests)
    tests = xr.concat([each.drop_dims("cluster") for each in parts], "test")
    return tests.merge(xr.concat([each.drop_dims(["test", "node"]) for each in parts], "cluster"))
