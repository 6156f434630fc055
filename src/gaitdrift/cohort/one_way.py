"""The cohort's test engine on a plain table of subjects and conditions, as the papers' own tests have it."""

from dataclasses import replace

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.cohort.design import Design, Factor
from gaitdrift.cohort.hypotheses import hypotheses_of
from gaitdrift.cohort.inference import Inference, Result, infer


def _infer(levels: Array, options: Inference, family: int = 1) -> Result:
    subjects, conditions, _ = levels.shape
    factor = Factor("condition", [str(each) for each in range(conditions)], within=True)
    subject_of, cell_of = np.divmod(np.arange(subjects * conditions), conditions)
    design = Design([str(each) for each in range(subjects)], [factor], subject_of, cell_of, np.zeros(subjects, np.intp))
    hypothesis = replace(hypotheses_of(design, post_hoc=False)[0], family=family)
    return infer(design, hypothesis, levels, replace(options, permutations=0, complete_cases=True))


def anova(levels: Array, options: Inference) -> Result:
    """spm1d's repeated-measures ANOVA of (subject, condition, node) levels. It needs two conditions or more."""
    return _infer(levels, replace(options, as_spm1d=True))


def paired(first: Array, second: Array, options: Inference, family: int = 1) -> Result:
    """The paired t test of (subject, node) levels, first minus second, as one of a `family` that shares alpha."""
    return _infer(np.stack([second, first], axis=1), options, family)
