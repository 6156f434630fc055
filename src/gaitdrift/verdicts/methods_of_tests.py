"""The part of the methods paragraph that is about the tests across subjects. It is made from their own tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import MEAN, follows_order, hypotheses_of
from gaitdrift.cohort.inference import BROWN_FORSYTHE, BY_FIELDS, BY_PERMUTATION, FEWEST_DF_FOR_FIELDS, MIXED, WELCH
from gaitdrift.cohort.order import PERIOD
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.labels import Labels, symbol
from gaitdrift.report.words import some
from gaitdrift.verdicts.drift_tests import BETWEEN, OF_SCATTER, ONE_WAY, OWN_WAY

_OF_DRIFT = {
    OWN_WAY: "each recording's linear trend against fractional Gaussian noise of unknown Hurst exponent",
    ONE_WAY: "the mean of the subjects' slopes",
    BETWEEN: "the effect of period",
    OF_SCATTER: "the linear trend in the absolute difference between consecutive cycles",
}
_UNEQUAL = {WELCH: "Welch's test", BROWN_FORSYTHE: "the test of Brown and Forsythe"}


def _name_of_test(design: Design, tested: pd.DataFrame) -> str:
    kinds = {each.within for each in design.factors}
    if set(tested.model) == {MIXED} or (design.has_periods and MIXED in set(tested.model)):
        return "a linear mixed model"
    if not kinds:
        return "linear regression"
    if [len(each.levels) for each in design.factors] == [2] and not design.covariates:
        return "a paired t test" if True in kinds else "a t test for independent groups"
    form = "mixed-design " if len(kinds) == 2 else "repeated-measures " if True in kinds else ""
    return f"{form}analysis of {'covariance' if design.covariates else 'variance'}"


def _model(tested: pd.DataFrame, design: Design, labels: Labels) -> Iterator[str]:
    terms = []
    for each in design.factors:
        levels = in_a_list(labels.level(level, each.name) for level in each.levels)
        terms.append(f"{labels.factor(each.name)} ({levels}; {'within' if each.within else 'between'} subjects)")
    terms += [f"{labels.factor(name)} (a covariate, centred on its mean)" for name in design.covariates]
    effects = "effects of {} were" if terms[1:] else "effect of {} was"
    yield "Each subject's cycles were averaged in each condition, so that subjects were the units of analysis."
    yield f"The {effects.format(in_a_list(terms))} tested with {_name_of_test(design, tested)}."
    models, overall = set(tested.model), tested[tested.contrast.isna() & (tested.variant == "none")]
    if MIXED in models:
        if models != {MIXED} and not design.has_periods:
            yield "Where a subject lacked a value, a linear mixed model was used instead."
        period = " and a fixed effect of period (the place of a recording in its session)" * design.has_periods
        yield (
            f"The mixed model had random effects of subject{period}, and was fitted by restricted maximum likelihood "
            "with Satterthwaite's degrees of freedom."
        )
    if unequal := [words for name, words in _UNEQUAL.items() if name in models]:
        yield f"Groups were not assumed to have equal variances ({in_a_list(unequal)})."
    if (tested.sphericity < 1).any():
        yield "Degrees of freedom were corrected for non-sphericity (Greenhouse-Geisser)."
    for left_out, rows in overall.dropna(subset="left_out").groupby("left_out", sort=False):
        names = some([labels.measure(name) for name in rows.measure.unique()])
        which = "all tests" if len(rows) == len(overall) else f"the tests of {names}"
        subjects = str(left_out).split(", ")
        who = f"Subjects {in_a_list(subjects)} were" if subjects[1:] else f"Subject {left_out} was"
        yield f"{who} left out of {which}, because data were missing."


def _decisions(tested: pd.DataFrame) -> Iterator[str]:
    decided_by = set(tested.decided_by)
    if BY_FIELDS in decided_by:
        yield "Curves were tested by statistical parametric mapping with random field thresholds (Pataky 2012)."
    if BY_PERMUTATION in decided_by:
        yield (
            f"Where fewer than {FEWEST_DF_FOR_FIELDS} degrees of freedom were left between subjects, a curve's "
            "threshold came from permutations of its largest statistic (Nichols & Holmes 2002)."
        )


def _corrections(tested: pd.DataFrame, options: Mapping[str, Any], labels: Labels) -> Iterator[str]:
    measures, primary = tested.measure.nunique(), options["design"]["primary"]
    if tested.contrast[tested.effect != PERIOD].notna().any():
        yield "Pairs of levels were compared by t tests, with Bonferroni's correction for the number of pairs."
    if primary:
        named = in_a_list(map(labels.measure, primary))
        yield f"The primary {'outcomes were' if primary[1:] else 'outcome was'} {named}."
    sizes = {"primary outcome": len(primary), "other measure" if primary else "measure": measures - len(primary)}
    if families := [f"over the {counted(size, name)}" for name, size in sizes.items() if size > 1]:
        maximum = ", or by the permutation maximum where that was lower" * (BY_PERMUTATION in set(tested.decided_by))
        yield f"The p values of each effect were adjusted {' and, separately, '.join(families)} (Holm 1979){maximum}."
    yield f"Tests were two-sided, with a significance level of {options['alpha']:g}."
    margins = options["design"].get("margins", {})
    if sizes_named := [
        f"{margin:g} {symbol(labels.measures[name].units)}".strip() + f" for {labels.measure(name)}"
        for name, margin in margins.items()
    ]:
        bounds = f"{'margins' if sizes_named[1:] else 'a margin'} of {in_a_list(sizes_named)}"
        yield f"Equivalence was tested by two one-sided tests (Schuirmann 1987), with {bounds}."


def effect_sizes(design: Design) -> str:
    kinds, is_within = [], {each.within for each in design.factors}
    if True in is_within:
        kinds.append("Cohen's dz within subjects (the mean difference divided by the SD of the differences)")
    if False in is_within:
        kinds.append("Cohen's d between groups (the difference divided by the pooled SD)")
    if design.covariates:
        kinds.append("the partial correlation for a covariate")
    return ", and ".join(kinds)


def of_reliability(reliability: pd.DataFrame) -> Iterator[str]:
    """From reliability.csv."""
    if len(reliability):
        trials = " to ".join(dict.fromkeys(str(each) for each in reliability.n_trials.agg(["min", "max"])))
        yield (
            f"The reliability of {trials} repeated trials was described in each condition by the intraclass "
            "correlation for absolute agreement, ICC(2,1) (Shrout & Fleiss 1979), the standard error of measurement "
            "(SEM, the SD within subjects) and the minimal detectable change (1.96 × √2 × SEM)."
        )


def of_verdicts(tests: pd.DataFrame, design: Design) -> Iterator[str]:
    """How it was decided whether drift changes an effect."""
    if "adjusted" not in set(variants := _tested(tests).variant):
        return
    plate = ", after removing the drift of the force plate" if "aerial" in set(variants) else ""
    yield (
        "To see whether drift changed an effect, each test was repeated on each recording's fitted level at a time "
        f"that all recordings shared{plate}, and on the first and the last third of each recording. An effect was "
        "taken to depend on drift if two of these analyses differed significantly and by at least a fifth of the "
        "effect, and if this either changed its significance or amounted to half of it."
    )
    if design.has_periods:
        yield "It also depended on drift if it was significant only while a significant period effect was ignored."
    if any(follows_order(design, each) for each in hypotheses_of(design, post_hoc=False)):
        yield (
            "Since subjects had the conditions in one order, each subject's slope within the recordings was extended "
            "across them. An effect also depended on drift if this accounted for more than half of it."
        )


def _tested(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests.statistic.notna() & (tests.effect != MEAN)]


def of_drift(drift_tests: pd.DataFrame) -> Iterator[str]:
    if made := [words for name, words in _OF_DRIFT.items() if name in set(drift_tests.test)]:
        tests = in_a_list(f"({number}) {words}" for number, words in enumerate(made, 1)) if made[1:] else made[0]
        yield f"Drift, a slow change during the recordings, was assessed by testing {tests}."
        if len(drift_tests) > 1:
            yield f"These {len(drift_tests)} tests, over all measures, were corrected together (Holm 1979)."


def of_tests(
    tests: pd.DataFrame, design: Design, options: Mapping[str, Any], labels: Labels, reported: list[str]
) -> list[str]:
    """From cohort_tests.csv, for the `reported` measures. Nothing if no effect could be tested."""
    if (tested := _tested(tests)).empty:
        return []
    shown = tested[tested.measure.isin(reported)] if tested.measure.isin(reported).any() else tested
    sizes = f"Differences are given with their {100 * (1 - options['alpha']):g} % confidence intervals."
    return [
        *_model(shown, design, labels),
        *_decisions(shown),
        *_corrections(tested, options, labels),
        f"{sizes} The effect size was {effect_sizes(design)}.",
    ]
