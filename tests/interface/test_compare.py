"""`compare` and `time_course`, on simulated tables with known truth."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import gaitdrift

pytestmark = pytest.mark.filterwarnings("error")


def cohort(effect=0.2, drift=0.0, subjects=12, cycles=40):
    """Condition b is higher by `effect`, and rises by `drift` over its recording."""
    rng, names = np.random.default_rng(0), ["subject", "condition", "cycle"]
    table = pd.MultiIndex.from_product([range(subjects), ["a", "b"], range(cycles)], names=names).to_frame(index=False)
    own = np.repeat(rng.normal(0, 0.03, 2 * subjects), cycles) + table.subject / 10
    in_b = (table.condition == "b") * (effect + drift * table.cycle / cycles)
    return table.assign(time_s=1.1 * table.cycle, peak=2 + own + in_b + rng.normal(0, 0.1, len(table)))


def overall(found, measure="peak", effect="condition", variant="none"):
    tests = found.tests[found.tests.contrast.isna()].set_index(["measure", "effect", "variant"])
    return tests.loc[measure, effect, variant]


def test_the_test_is_the_paired_t_test_of_the_subjects_means():
    table = cohort()
    means = table.pivot_table("peak", "subject", "condition")
    expected, found = stats.ttest_rel(means.b, means.a), gaitdrift.compare(table, design={"primary": "peak"})
    row = overall(found)
    assert (row.statistic_max, row.p) == pytest.approx((expected.statistic, expected.pvalue))
    assert (row.ci_low, row.ci_high) == pytest.approx(expected.confidence_interval())
    assert set(found.tests.measure) == {"peak"}
    assert found.answers.answer.tolist() == ["yes", "no", "no"]
    assert f"{row.difference:.2f}" in found.answers.sentence[0]


def test_an_effect_that_drift_made_is_named_so():
    found = gaitdrift.compare(cohort(effect=0, drift=0.4))
    assert found.verdicts.verdict.tolist() == ["depends on drift"]
    assert found.answers.set_index("question").answer[["drift", "conclusion"]].tolist() == ["yes", "yes"]


def test_times_put_the_rows_in_order_and_without_them_the_rows_are():
    table = cohort(drift=0.4)
    per_second = overall(gaitdrift.compare(table.sample(frac=1, random_state=0)), variant="slope")
    per_cycle = overall(gaitdrift.compare(table[["subject", "condition", "peak"]]), variant="slope")
    assert per_cycle.difference == pytest.approx(0.01, abs=0.002)
    assert per_second.difference == pytest.approx(per_cycle.difference / 1.1)


def test_trials_of_one_cycle_are_followed_in_their_order():
    table = cohort(drift=0.4).rename(columns={"cycle": "trial"}).drop(columns="time_s")
    slope = overall(gaitdrift.compare(table), variant="slope")
    assert slope.difference == pytest.approx(0.01, abs=0.002)
    assert slope.units.endswith("per trial")


def test_factors_covariates_and_periods_are_no_measures():
    table = cohort().rename(columns={"condition": "shoe"}).eval("age = 20 + subject % 5")
    table = table.assign(speed=np.where(table.cycle % 2, 2.5, 3.5), period=(table.shoe == "a") + 1)
    found = gaitdrift.compare(table, {"factors": ["shoe", "speed"], "covariates": ["age"]})
    assert set(found.tests.measure) == {"peak"}
    assert {"shoe", "speed", "shoe:speed", "age"} <= set(found.tests.effect)
    assert overall(found, effect="speed").compared == "3.5 - 2.5"


def test_the_order_of_levels_can_be_given():
    assert overall(gaitdrift.compare(cohort(), conditions=["b", "a"])).difference < 0
    table = cohort().astype({"condition": pd.CategoricalDtype(["b", "a"])})
    assert overall(gaitdrift.compare(table)).compared == "a - b"


def test_rejected_cycles_count_for_nothing_and_the_table_is_left_as_it_was():
    table = cohort().assign(accepted=lambda rows: rows.cycle != 3)
    spoilt = table.assign(peak=table.peak.where(table.accepted, 1e3))
    before = spoilt.copy()
    assert overall(gaitdrift.compare(spoilt)).p == pytest.approx(overall(gaitdrift.compare(table[table.accepted])).p)
    pd.testing.assert_frame_equal(spoilt, before)


def test_a_subject_and_a_measure_are_enough():
    found = gaitdrift.compare(cohort(drift=1).query("condition == 'b'")[["subject", "peak"]])
    assert found.answers.set_index("question").answer["drift"] == "yes"
    assert found.verdicts.empty


def test_labels_that_are_averaged_over_are_named():
    table = cohort().assign(surface=lambda rows: np.where(rows.cycle < 20, "grass", "road"))
    assert "surface is not among design.factors, so grass, road are taken together" in repr(gaitdrift.compare(table))


@pytest.mark.parametrize(
    ("change", "design", "message"),
    [
        (lambda t: t.rename(columns={"subject": "Subject"}), None, 'no column "subject".*Did you mean "Subject"'),
        (lambda t: t.drop(columns="peak"), None, "no measure to test. Add a column"),
        (lambda t: t.assign(peak=np.nan), None, "No measure has a value"),
        (lambda t: t.assign(peak=t.peak.astype(str)), None, '"peak" holds numbers as text.*to_numeric'),
        (lambda t: t.assign(peak=t.peak / t.cycle), None, '"peak" holds infinite'),
        (lambda t: t.assign(subject=t.subject.where(t.index != 5)), None, '"subject" is empty in row 5'),
        (lambda t: t.assign(time_s=t.time_s.where(t.index != 7)), None, '"time_s" is empty in row 7'),
        (lambda t: t.assign(time_s="noon"), None, '"time_s" must hold numbers'),
        (lambda t: t.assign(accepted="maybe"), None, '"accepted" must be True or False'),
        (lambda t: pd.concat([t, t.peak], axis=1), None, 'two columns "peak"'),
        (lambda t: t[:0], None, "no cycles"),
        (lambda t: t.peak.to_numpy(), None, "Give a DataFrame"),
        (lambda t: t, {"primary": "peek"}, 'no measure "peek". Did you mean "peak"'),
        (lambda t: t, {"factors": ["shoe"]}, 'no column "shoe"'),
        (lambda t: t, {"factor": ["condition"]}, 'unknown key "design.factor"'),
        (lambda t: t.assign(age=t.cycle), {"covariates": ["age"]}, "age changes within a subject"),
    ],
)
def test_bad_input_names_the_column_and_the_cure(change, design, message):
    with pytest.raises(ValueError, match=message):
        gaitdrift.compare(change(cohort()), design)


def test_a_dataset_needs_only_subjects_and_a_curve():
    table, bump = cohort(effect=0), np.exp(-(((np.arange(51) - 30) / 4) ** 2))
    wobble = np.repeat(np.random.default_rng(1).normal(0, 0.01, (24, 51)).cumsum(axis=1), 40, axis=0)
    curves = table.peak.to_numpy()[:, None] + wobble + np.outer(table.condition == "b", bump)
    labels = {name: ("cycle", table[name]) for name in ("subject", "condition")}
    found = gaitdrift.compare(xr.Dataset({"knee": (("node", "cycle"), curves.T)}, labels))
    region = found.table("cohort_clusters").query("variant == 'none'").iloc[0]
    assert region.at_percent == 60
    assert region.ci_low < 1 < region.ci_high


def test_results_show_themselves_and_plot():
    found = gaitdrift.compare(cohort().rename(columns={"peak": "<b>peak"}), simulated=True)
    assert "12 subjects; condition within subjects (a, b) (simulated data)" in repr(found)
    assert "&lt;b&gt;peak" in found._repr_html_()
    assert "<b>peak" not in found._repr_html_()
    figure = found.plot()
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["a", "b"]
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match='no measure "top"'):
        found.plot("top")


def test_a_time_course_is_flat_or_a_line():
    noise = np.random.default_rng(0).normal(1.1, 0.02, (100, 300))
    assert np.mean([gaitdrift.time_course(each).shape != "flat" for each in noise]) <= 0.1
    assert gaitdrift.time_course(noise[0]).plateau == pytest.approx(noise[0].mean())
    rising = np.where(np.arange(300) % 10, noise[0] + np.arange(300) / 3000, np.nan)
    course = gaitdrift.time_course(rising)
    assert (course.shape, course.slope) == ("line", pytest.approx(1 / 3000, rel=0.1))
    assert len(course.plot().axes[0].lines) == 2
    with pytest.raises(ValueError, match="too short"):
        gaitdrift.time_course([1, 2, 3])


def test_importing_gaitdrift_loads_no_library():
    code = "import sys, gaitdrift; print(*sorted({'numpy', 'pandas', 'pydantic', 'snakemake'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
