"""Asymmetry, stride by stride."""

import numpy as np
import pytest

import gaitdrift
from gaitdrift.cycles import model
from gaitdrift.cycles.derived import with_derived
from gaitdrift.io.artifacts import variable


def steps(sides, values, **coordinates):
    measures = {"peak": variable("cycle", np.array(values, dtype=float), "N", "peak force")}
    named = [{"R": "right", "L": "left", "a": "a", "b": "b"}[each] for each in sides]
    return model.new_cycles(len(sides), measures, side=named, **coordinates)


def test_each_right_cycle_is_paired_with_the_next_left_one_and_a_lost_step_costs_one_stride():
    starts_s = [0, 0.5, 1, 1.5, 2.5, 3, 3.5, 4, 4.5]
    accepted = [True] * 6 + [False, True, True]
    cycles = with_derived(steps("LRLRRLRLR", [9, 3, 1, 7, 6, 2, 5, 4, 8], start_s=starts_s, accepted=accepted), [])
    expected = np.array([np.nan, 2, np.nan, np.nan, 4, np.nan, np.nan, np.nan, np.nan])
    np.testing.assert_array_equal(cycles.peak_asymmetry, expected)
    assert cycles.peak_symmetry_index.dropna("cycle").values.tolist() == [100, 100]
    assert (cycles.peak_asymmetry.units, cycles.peak_asymmetry.long_name) == ("N", "peak force asymmetry")


def test_feet_without_times_are_paired_in_order_and_unnamed_feet_not_at_all():
    assert with_derived(steps("RRLL", [5, 7, 1, 2]), []).peak_asymmetry.values[:2].tolist() == [4, 5]
    assert list(with_derived(steps("abab", [1, 2, 3, 4]), []).data_vars) == ["peak"]


def test_a_table_that_is_read_back_gains_no_tests_but_a_users_own_column_is_a_measure():
    rng = np.random.default_rng(0)
    labels = {"subject": np.repeat(list("abcd"), 40), "condition": np.tile(np.repeat(["x", "y"], 20), 4)}
    table = model.as_table(with_derived(steps("RL" * 80, rng.normal(10, 1, 160), **labels), []))
    assert set(gaitdrift.compare(table).tests.measure) == {"peak"}
    own = table.drop(columns="peak_symmetry_index").assign(peak_asymmetry=rng.normal(0, 1, 160))
    found = gaitdrift.compare(own)
    assert set(found.tests.measure) == {"peak", "peak_asymmetry"}
    means = own.groupby("condition").peak_asymmetry.mean()
    assert found.tests.query("measure == 'peak_asymmetry'").difference.iloc[0] == pytest.approx(means.y - means.x)
