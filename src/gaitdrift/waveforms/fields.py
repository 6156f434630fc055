"""The published SPM tests of the subjects' mean curves: a repeated-measures ANOVA, and paired tests."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cohort import one_way
from gaitdrift.cohort.inference import Inference, Result
from gaitdrift.cycles.model import node_coordinate
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.stats import spm
from gaitdrift.stats.spm import FieldTest
from gaitdrift.waveforms.cohort import by_subject_and_condition, mean_curves, present_conditions
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.statistics import complete

_LOW_EPSILON = 0.75


def _as_field(result: Result) -> FieldTest:
    notes = [result.note] if result.note else []
    if result.sphericity < _LOW_EPSILON:
        notes.append(f"assumes sphericity, but the mean epsilon is {result.sphericity:.2f}")
    return FieldTest(result.curve, result.threshold, result.df_error, result.fwhm, result.clusters, notes)


def paired_field(first: Array, second: Array, alpha: float = 0.05, family: int = 1) -> FieldTest:
    """`spm1d.stats.ttest_paired` of two (subject, node) arrays, two-tailed. Subjects with a NaN are left out."""
    return _as_field(one_way.paired(first, second, Inference(alpha), family))


def anova_field(means: Array, alpha: float = 0.05) -> FieldTest:
    """`spm1d.stats.anova1rm` of (subject, condition, node). The result's `t` holds F, and `df` is the error's.

    With one curve in each cell, spm1d takes the smoothness from approximate residuals that still hold the
    differences between subjects. Those are smooth, which lowers its threshold. Here the exact residuals set it.
    """
    if means.shape[1] < 2:
        return spm.untested(means.shape[2], "fewer than two conditions")
    return _as_field(one_way.anova(means, Inference(alpha)))


def field_tests(
    means: Array, conditions: Sequence[str], alpha: float = 0.05, measure: str = ONLY_MEASURE
) -> xr.Dataset:
    """The ANOVA of (subject, condition, node), then each pair (a minus b) with Bonferroni's correction."""
    pairs = list(combinations(range(len(conditions)), 2))
    tests = [anova_field(means, alpha), *(paired_field(means[:, a], means[:, b], alpha, len(pairs)) for a, b in pairs)]
    counts = [len(complete(means)), *(len(complete(means[:, list(pair)])) for pair in pairs)]
    found = [(index, cluster) for index, test in enumerate(tests) for cluster in test.clusters]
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
        "cluster_p": variable(
            "cluster", [c.p for _, c in found], "1", "the cluster's p value, corrected for the number of pairs"
        ),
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
