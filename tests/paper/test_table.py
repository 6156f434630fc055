"""The paper's table, its means and its reliability, against SciPy, pingouin and statsmodels."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel

from gaitdrift.stats.reliability import reliability
from situations import cohort, compare, with_effect


def numbers(text):
    return [float(each.replace("−", "-")) for each in re.findall(r"−?\d+(?:\.\d+)?", text)]


def test_the_table_of_two_conditions_is_the_paired_t_test_of_the_subjects_means():
    table = with_effect(cohort(np.random.default_rng(0), 12, measures=3), -1.2)
    table = table.drop(table.index[3:9])  # a subject with fewer cycles counts the same
    found = compare(table, design={"primary": "m2"}, labels={"m0": "peak force", "b": "soft"})
    means = table.groupby(["subject", "condition"]).m0.mean().unstack()
    described = found.descriptives.query("measure == 'm0'").set_index("condition")
    np.testing.assert_allclose(described[["n_subjects", "mean", "sd"]], means.agg(["size", "mean", "std"]).T)

    assert found.paper_table.Measure.tolist() == ["M2", "Peak force", "M1"]
    row, test, differences = found.paper_table.iloc[1], ttest_rel(means.b, means.a), means.b - means.a
    assert numbers(row["Soft (n = 12)"]) == pytest.approx([means.b.mean(), means.b.std()], abs=0.05)
    assert row.Comparison == "soft − a"
    expected = [differences.mean(), *test.confidence_interval()]
    assert numbers(row["Difference (95 % CI)"]) == pytest.approx(expected, abs=0.05)
    assert numbers(row["Effect size"]) == pytest.approx([differences.mean() / differences.std()], abs=0.005)
    assert numbers(row.Test) == pytest.approx([11, test.statistic], abs=0.005)
    assert numbers(row["Adjusted p"]) == pytest.approx([max(2 * test.pvalue, 0.001)], abs=0.0005)  # Holm, over two


def test_adjusted_means_are_those_of_an_ancova_and_differ_by_the_tested_difference():
    from statsmodels.formula.api import ols

    rng = np.random.default_rng(1)
    people = pd.DataFrame({"subject": range(18), "group": ["old"] * 7 + ["young"] * 11})
    people["height"] = rng.normal(170, 6, 18) + 8 * (people.group == "young")
    people["length"] = 0.8 * people.height + rng.normal(0, 2, 18)
    found = compare(people, design={"covariates": "height", "equal_spread": True})
    at_the_mean = pd.DataFrame({"group": ["old", "young"], "height": people.height.mean()})
    expected = ols("length ~ group + height", people).fit().get_prediction(at_the_mean)
    np.testing.assert_allclose(found.descriptives.adjusted_mean, expected.predicted_mean)
    np.testing.assert_allclose(found.descriptives.adjusted_se, expected.se_mean)
    assert found.tests.difference[0] == pytest.approx(np.diff(expected.predicted_mean)[0])
    assert found.paper_table.Measure.tolist() == ["Length", "adjusted mean (SE)"]
    assert found.paper_table.Comparison.tolist() == ["Group: young − old", "Height, per unit"]


def test_three_conditions_have_an_overall_test_and_a_missing_recording_shows_in_its_cell():
    table = cohort(np.random.default_rng(2), 9, conditions="abc", measures=2)
    table.loc[(table.subject == 0) & (table.condition == "c"), "m1"] = np.nan
    shown = compare(table).paper_table
    assert shown.Comparison.tolist() == ["Condition, overall", "b − a", "c − a", "c − b"] * 2
    assert shown["Difference (95 % CI)"][0] == ""
    assert shown["C (n = 9)"][4].endswith(", n = 8")


def test_an_effect_that_drift_made_is_marked():
    table = cohort(np.random.default_rng(3), 12, cycles=60, session_sd=0.1).query("condition == 'b' or time_s < 20")
    assert compare(table.assign(m0=table.m0 + 0.2 * table.time_s)).paper_table["Adjusted p"][0] == "< 0.001 †"


def test_reliability_agrees_with_pingouin():
    import pingouin

    table = cohort(np.random.default_rng(4), 10, conditions="abcdef", cycles=6)
    table = table.assign(trial=table.condition.map(dict(zip("abcdef", ["1", "2", "10"] * 2, strict=True))))
    table = table.assign(condition=np.where(table.condition < "d", "slow", "fast"), m0=table.m0 + (table.trial == "10"))
    table = table.query("subject > 0 or trial == '1' or condition == 'slow'")
    found = compare(table).reliability.set_index("condition")
    assert found[["n_subjects", "n_trials"]].T.to_dict("list") == {"fast": [9, 3], "slow": [10, 3]}
    for condition, row in found.iterrows():
        means = table[table.condition == condition].groupby(["subject", "trial"], as_index=False).m0.mean()
        means = means[means.groupby("subject").m0.transform("size") == 3]
        theirs = pingouin.intraclass_corr(means, "subject", "trial", "m0")
        assert [row.icc, row.icc_consistency, row.icc_of_mean] == pytest.approx(theirs.ICC[[1, 2, 4]].tolist())
        assert [row.icc_low, row.icc_high] == pytest.approx(theirs.iloc[1, -1], abs=0.005)  # pingouin rounds them
        within = pingouin.anova(means, "m0", "subject", detailed=True).MS[1]
        assert [row["sem"], row.mdc95] == pytest.approx(np.sqrt(within) * np.array([1, 2.7718]), rel=1e-4)
    assert compare(table.query("trial == '1'")).reliability.empty


def test_shrout_and_fleiss_s_example():
    ratings = [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]
    found = reliability(np.array(ratings, dtype=float))
    assert [found.icc, found.icc_consistency, found.icc_of_mean] == pytest.approx([0.29, 0.71, 0.62], abs=0.005)
    assert np.isnan(reliability(np.ones((4, 2))).icc)
