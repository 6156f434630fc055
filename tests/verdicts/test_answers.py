"""What `compare` answers where the truth is known, and that its sentences agree with its tables."""

import re

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import gaitdrift
from situations import SITUATIONS, answer, cohort, compare, in_order, with_effect

COHORTS = 12


@pytest.mark.parametrize("name", SITUATIONS)
def test_a_few_cohorts_of_each_situation(name):
    """So few cohorts show gross faults alone. benchmarks/answers.py holds each rate to its target."""
    situation = SITUATIONS[name]
    counts = COHORTS * situation.rates(COHORTS)
    assert counts.max() <= stats.binom.ppf(0.995, COHORTS, situation.most)
    assert counts.min() >= stats.binom.ppf(0.005, COHORTS, situation.least)


def differences(table, measure="m0"):
    return table.pivot_table(measure, "subject", "condition").diff(axis=1).b


def test_p_is_adjusted_within_two_families_and_the_primary_one_decides():
    table = cohort(np.random.default_rng(0), 14, measures=5)
    table["m4"] += 2.0 * (table.condition == "b")
    found = compare(table, design={"primary": ["m1", "m2"]})
    tests = found.tests.query("variant == 'none'").set_index("measure")
    for family in (["m1", "m2"], ["m0", "m3", "m4"]):
        p = np.sort([stats.ttest_1samp(differences(table, name), 0).pvalue for name in family])
        holm = np.minimum(np.maximum.accumulate(p * np.arange(len(p), 0, -1)), 1)
        assert np.sort(tests.p_adjusted[family]) == pytest.approx(holm)
    assert found.verdicts.measure.tolist()[:3] == ["m1", "m2", "m4"]
    said = answer(found, "effect")
    assert said.answer == "cannot tell"
    assert "Of the other measures, m4 differs" in said.sentence
    assert answer(compare(table), "effect").sentence.startswith("M4 differs")


def test_no_effect_gives_its_interval_and_margins_are_two_one_sided_tests():
    table = cohort(np.random.default_rng(1), 14)
    each = differences(table)
    printed = re.search(r"95 % CI (\S+) to (\S+)\)", answer(compare(table), "effect").sentence).groups()
    interval = stats.ttest_1samp(each * np.sign(each.mean()), 0).confidence_interval()
    assert [float(end.replace("−", "-")) for end in printed] == pytest.approx(interval, abs=0.01)
    assert compare(table).verdicts.equivalent.isna().all()
    reach = max(np.abs(stats.ttest_1samp(each, 0).confidence_interval(0.9)))
    for margin, expected in ((1.01 * reach, True), (0.99 * reach, False)):
        verdict = compare(table, design={"margins": {"m0": margin}}).verdicts.iloc[0]
        assert verdict.equivalent == expected
        assert ("too small to matter" in verdict.reason) == expected


@pytest.mark.parametrize("drift", [0, 3])
def test_drifts_share_is_held_against_the_margin(drift):
    table = with_effect(cohort(np.random.default_rng(2), 14), 3)
    table["m0"] += drift * table.time_s / 20 * (table.condition == "b")
    assert compare(table, design={"margins": {"m0": 1}}).verdicts.drift_equivalent.iloc[0] == (not drift)


def test_a_period_effect_is_tested_named_and_blamed():
    table = in_order(cohort(np.random.default_rng(3), 16, session_sd=0.1), 14)
    found = compare(table.assign(m0=table.m0 + 2 * table.period))
    period = found.tests.query("effect == 'period'").iloc[0]
    assert period.ci_low < 2 < period.ci_high
    assert found.answers.answer.tolist() == ["no", "yes", "yes"]
    assert "higher in period 2 than in period 1" in answer(found, "drift").sentence
    assert "once period is allowed for" in found.verdicts.reason.iloc[0]


def test_one_order_alone_does_not_sink_an_effect_but_a_drift_that_runs_on_does():
    table = with_effect(cohort(np.random.default_rng(4), 14, cycles=40, session_sd=0.3), 3)
    table["start_s"] = 60.0 * (table.condition == "b")
    assert compare(table).verdicts.verdict.iloc[0] == "holds"
    running_on = table.assign(m0=table.m0 + 0.1 * (table.start_s + table.time_s))
    assert compare(running_on).verdicts.verdict.iloc[0] == "depends on drift"
    unordered = running_on.drop(columns="start_s")
    assert compare(unordered, condition_order="same").verdicts.verdict.iloc[0] == "cannot tell"
    assert compare(unordered).answers.sentence.str.contains("`?period`? \\(1 for").sum() == 1


def test_the_largest_of_three_levels_is_the_largest_pair_and_a_slight_effect_does_not_lead():
    table = cohort(np.random.default_rng(5), 14, conditions="abc", measures=2)
    table["m0"] = (
        table.subject + (table.condition == "b") * 0.01 + np.random.default_rng(6).normal(0, 0.003, len(table))
    )
    table["m1"] += table.condition.map({"a": 0, "b": 2, "c": 4})
    means = table.groupby("condition").m1.mean()
    found = compare(table)
    assert set(found.verdicts.verdict) == {"holds"}
    assert f"M1 differs by condition. It is {means.c - means.a:.1f}" in answer(found, "effect").sentence
    assert "That is slight" in answer(compare(table.drop(columns="m1")), "effect").sentence


def test_an_obvious_effect_on_the_curves_of_few_subjects_is_found_by_permutation():
    rng, labels = np.random.default_rng(7), cohort(np.random.default_rng(7), 4, "abc", cycles=1).drop(columns="m0")
    bump = 40 * np.exp(-(((np.arange(101) - 70) / 15) ** 2))
    curves = np.outer(labels.condition.map({"a": 1, "b": 1.2, "c": 1.4}), bump) + rng.normal(0, 1, (12, 101))
    cycles = xr.Dataset({"knee": (("cycle", "node"), curves)}, {name: ("cycle", labels[name]) for name in labels})
    found = gaitdrift.compare(cycles)
    assert found.tests.decided_by.iloc[0] == "permutation"
    assert answer(found, "effect").answer == "yes"


def test_backticks_in_a_label_stay_as_typed():
    table = with_effect(cohort(np.random.default_rng(8)), 3).replace({"condition": {"b": "shoe `b`"}})
    assert "higher in shoe `b` than in a" in answer(compare(table), "effect").sentence
