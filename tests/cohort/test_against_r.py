"""Estimates and p values beside those of R's lmerTest 3.2.1 and emmeans 2.0.4, on the same simulated numbers.

R's models had sum contrasts, a random intercept for each subject and Satterthwaite's degrees of freedom.
"""

import numpy as np
import pytest

from situations import cohort, compare, in_order, with_effect


@pytest.fixture(scope="module")
def tables():
    rng = np.random.default_rng(11)
    return [with_effect(cohort(rng, 14, levels, cycles=1), 1).drop(columns="time_s") for levels in ("ab", "ab", "abc")]


def test_a_crossover(tables):
    """m0 ~ condition + period"""
    table = in_order(tables[0], 10)
    tests = compare(table.assign(m0=table.m0 + 0.7 * table.period)).tests
    assert tests.effect.tolist() == ["condition", "period"]
    assert tests.difference.tolist() == pytest.approx([1.038368, 1.293796], rel=1e-5)
    assert tests.p.tolist() == pytest.approx([0.0024545425, 0.0004677349], rel=1e-3)


def test_a_covariate_in_which_the_groups_differ(tables):
    """m0 ~ condition * (group + age), with age centred"""
    table = tables[1].assign(group=lambda rows: rows.subject % 2)
    table["age"] = 20.0 + 3 * table.subject + 10 * table.group
    table["m0"] += 0.03 * table.age * (table.condition == "b")
    tests = compare(table, design={"covariates": ["age"], "equal_spread": True}).tests
    overall = tests[tests.contrast.isna()].set_index("effect").p.to_dict()
    in_r = {"condition": 5.761416e-05, "group": 0.6854594, "age": 0.01185539}
    assert overall == pytest.approx(in_r | {"condition:group": 0.5448980, "condition:age": 0.3515855}, rel=1e-4)
    simple = tests.set_index("contrast").loc[["b - a at 0", "b - a at 1"]]
    assert simple.difference.tolist() == pytest.approx([2.385582, 2.991019], rel=1e-5)
    assert simple.statistic_max.tolist() == pytest.approx([3.697, 4.635], rel=1e-3)


def test_missing_cells(tables):
    """m0 ~ condition"""
    tests = compare(tables[2].drop(index=[0, 4, 8, 16, 29, 31])).tests
    assert tests.n_subjects.tolist() == [14] * 4
    assert tests.df_error.tolist() == pytest.approx([20.83209, 20.83, 20.59, 21.12], rel=1e-3)
    assert (tests.p / tests.family_size)[[0, 1, 3]].tolist() == pytest.approx([0.06895885, 0.0753, 0.0274], rel=2e-3)
    assert tests.difference[1:].tolist() == pytest.approx([0.7852643, -0.2385459, -1.0238101], rel=1e-4)
