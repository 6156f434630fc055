"""The part of the methods paragraph that is about the tests across subjects. It is made from their own tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import MEAN, follows_order, hypotheses_of
from gaitdrift.cohort.inference import BROWN_FORSYTHE, BY_FIELDS, BY_PERMUTATION, FEWEST_DF_FOR_FIELDS, MIXED, WELCH
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.verdicts.drift_tests import BETWEEN, ONE_WAY, OWN_WAY

_OF_DRIFT = {
    OWN_WAY: "each recording's linear trend against fractional Gaussian noise of unknown Hurst exponent",
    ONE_WAY: "the mean of the subjects' slopes",
    BETWEEN: "the effect of period",
}
_UNEQUAL = {WELCH: "Welch's test", BROWN_FORSYTHE: "the test of Brown and Forsythe"}


def _model(tested: pd.DataFrame, design: Design) -> Iterator[str]:
    factors = [f"{each.name} ({'within' if each.within else 'between'} subjects)" for each in design.factors]
    terms = in_a_list([*factors, *(f"{name} (a covariate, centred on the mean of all)" for name in design.covariates)])
    yield f"Subjects were the units of analysis: their cycles were averaged, and tested for effects of {terms}."
    models, overall = set(tested.model), tested[tested.contrast.isna() & (tested.variant == "none")]
    if MIXED in models:
        why = "Period was a term of" if design.has_periods else "Where a subject lacked a recording, tests came from"
        yield (
            f"{why} a linear mixed model with random effects of subject, fitted by restricted maximum likelihood with "
            "Satterthwaite's degrees of freedom."
        )
    if unequal := [words for name, words in _UNEQUAL.items() if name in models]:
        yield f"Groups were not assumed to have equal variances ({in_a_list(unequal)})."
    if (tested.sphericity < 1).any():
        yield "Degrees of freedom were corrected for non-sphericity (Greenhouse-Geisser)."
    for left_out, rows in overall.dropna(subset="left_out").groupby("left_out", sort=False):
        which = "all tests" if len(rows) == len(overall) else f"{len(rows)} of the {len(overall)} overall tests"
        yield f"For want of data, {which} left out {left_out}."


def _decisions(tested: pd.DataFrame) -> Iterator[str]:
    decided_by = set(tested.decided_by)
    if BY_FIELDS in decided_by:
        yield "Curves were tested by statistical parametric mapping with random field thresholds (Pataky 2012)."
    if BY_PERMUTATION in decided_by:
        yield (
            f"Where fewer than {FEWEST_DF_FOR_FIELDS} degrees of freedom were left between subjects, a curve's "
            "threshold came from permutations of its largest statistic (Nichols & Holmes 2002)."
        )
    elif most := int(tested.permutations.max()):
        yield f"As a check, tests were repeated by up to {most:,} permutations (Nichols & Holmes 2002)."


def _corrections(tested: pd.DataFrame, options: Mapping[str, Any]) -> Iterator[str]:
    measures, primary = tested.measure.nunique(), options["design"]["primary"]
    yield f"The significance level was {options['alpha']:g}."
    if primary:
        yield f"The primary {'measures were' if primary[1:] else 'measure was'} {in_a_list(primary)}."
    sizes = {"primary measure": len(primary), "other measure" if primary else "measure": measures - len(primary)}
    if families := [f"over the {counted(size, name)}" for name, size in sizes.items() if size > 1]:
        maximum = ", or by the permutation maximum where that was lower" * (BY_PERMUTATION in set(tested.decided_by))
        yield f"Each effect's p values were adjusted {' and, separately, '.join(families)} (Holm 1979){maximum}."
    if tested.contrast.notna().any():
        yield "Post-hoc contrasts were also Bonferroni-corrected for their number."
    if margins := [f"{name} {margin:g}" for name, margin in options["design"].get("margins", {}).items()]:
        yield f"Equivalence was tested by two one-sided tests (Schuirmann 1987), with margins of {in_a_list(margins)}."


def _verdict_rule(tested: pd.DataFrame, design: Design) -> Iterator[str]:
    if "adjusted" not in set(tested.variant):
        return
    plate = ", after removing the plate's drift" if "aerial" in set(tested.variant) else ""
    yield (
        f"Each test was repeated at a time common to all recordings{plate}, and on their first and last thirds. An "
        "effect was said to depend on drift if two of these analyses differed significantly by at least a fifth of its "
        "largest difference, and that changed the decision or was half of the effect at its place. It was said to hold "
        "if the analyses of whole recordings agreed, and it had not just built up during the recordings."
    )
    if design.has_periods:
        yield "It also depended on drift if it was significant only while a significant period effect was ignored."
    if any(follows_order(design, each) for each in hypotheses_of(design, post_hoc=False)):
        yield (
            "Since subjects had the conditions in one order, each subject's slope within the recordings was extended "
            "across them. An effect depended on drift if that gave more than half of it."
        )


def of_drift(drift_tests: pd.DataFrame) -> Iterator[str]:
    if made := [words for name, words in _OF_DRIFT.items() if name in set(drift_tests.test)]:
        corrected = f", with a correction over all {len(drift_tests)} tests (Holm 1979)" if len(drift_tests) > 1 else ""
        yield f"Whether the data drifted was decided by testing {', and '.join(made)}{corrected}."


def of_tests(tests: pd.DataFrame, design: Design, options: Mapping[str, Any]) -> list[str]:
    """From cohort_tests.csv. Nothing if no effect could be tested."""
    if (tested := tests[tests.statistic.notna() & (tests.effect != MEAN)]).empty:
        return []
    return [
        *_model(tested, design),
        *_decisions(tested),
        *_corrections(tested, options),
        *_verdict_rule(tested, design),
    ]
