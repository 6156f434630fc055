"""From cycles to the cohort's tables: the first level, the variants, and the workflow."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from scipy.constants import g

from gaitdrift.checks.noise import smooth_noise
from gaitdrift.cohort import subjects
from gaitdrift.cohort.assembly import StoredStudy
from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.design import find_design
from gaitdrift.cohort.gathering import SELDOM_THERE, TOO_FEW, gather_cohort
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.splits import split_table
from gaitdrift.cohort.summaries import levels_of, summarise
from gaitdrift.cohort.tables import cohort_tables
from gaitdrift.cycles.model import new_cycles
from gaitdrift.errors import InputError
from gaitdrift.force.contacts import Contacts
from gaitdrift.force.cycles import pooled_cycles, stance_cycles
from gaitdrift.force.segments import segment, stances_dataset
from gaitdrift.io.forms import force_dataset
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.signals.stances import Stances
from running import run_jobs

BUMP = np.exp(-(((np.arange(41) - 20) / 4) ** 2))
QUICK = Inference(permutations=0)


def drifting(lengths, effects, slope, count=12):
    """Each subject in each condition, with a cycle a second."""
    rng, lines, rows = np.random.default_rng(0), [], []
    for subject in range(count):
        for condition, (length, effect) in enumerate(zip(lengths, effects, strict=True)):
            times = np.arange(length, dtype=float)
            noise = smooth_noise(rng, 1, length, 41, 8)[0] + subject
            lines.append([summarise(times, noise + BUMP * (effect + slope * times[:, None]))])
            rows.append({"subject": subject, "condition": condition})
    design, measures = find_design(rows), {"curve": levels_of(lines)}
    return design, measures, cohort_tables(compare_measures(design, measures, QUICK), measures, design)


def test_only_adjusted_sees_through_equal_drift_in_trials_of_unequal_length():
    tests = drifting([30, 90], [0, 0], slope=0.05)[2]["cohort_tests"].set_index(["effect", "variant"]).rejected
    assert tests["condition"].to_dict() == {
        "none": True,
        "early": True,
        "late": True,
        "adjusted": False,
        "slope": False,
    }
    assert tests["mean", "slope"]


def test_a_region_has_its_largest_difference_and_says_between_what():
    regions = drifting([40] * 3, [0, 1, 3], slope=0)[2]["cohort_clusters"].query("variant == 'none'")
    overall = regions[regions.contrast == ""].iloc[0]
    assert (overall.compared, overall.at_percent) == ("2 - 0", 50)
    assert overall.start_percent < 40 < 60 < overall.end_percent
    assert 2.6 < overall.ci_low < 3 < overall.ci_high < 3.4
    assert set(regions.contrast) == {"", "1 - 0", "2 - 0", "2 - 1"}


def test_random_halves_of_a_cohort_seldom_differ():
    design, measures, _ = drifting([5], [0], slope=0, count=20)
    assert 0.01 < split_table(design, measures, 2000, 0.05, 0).rejection_rate[0] < 0.065


def two_feet(subject, mass_kg, sides):
    """Stances of 0.5 s: 6 of a foot that bears 600 N, and 9 of one that bears 800 N. Each pushes 50 N its own way."""
    force_n = np.repeat(np.tile([[600.0, 800], [-50, 50]], 9), 10, axis=1)
    signal, starts = force_dataset(force_n[None], ["1"], ["vertical", "mediolateral"], 10), np.arange(18) * 10
    reasons = ["stumble" if at % 2 == 0 and at >= 12 else "" for at in range(18)]
    contacts = Contacts(Stances(starts, starts + 5), force_n[0], None, False, [*sides] * 9, reasons)
    cycles = stance_cycles(stances_dataset(signal, [contacts], nodes=11), signal)
    return cycles.assign_attrs(subject=subject, condition="run", trial="", mass_kg=mass_kg)


def gathered(masses_kg, sides=("left", "right"), **design):
    listed = {"found": ["condition"], "orders": {}, "labels": {name: {"run": {}} for name in "xy"}}
    stored = {name: two_feet(name, mass_kg, sides) for name, mass_kg in zip("xy", masses_kg, strict=True)}
    store, settings = SimpleNamespace(read=lambda name, only=None: stored[name]), Settings(design=design)
    cohort = gather_cohort(StoredStudy(store, list(stored), listed, None, settings).each_recording(), settings)
    return subjects.from_dataset(subjects.to_dataset(cohort))


def test_feet_count_alike_and_force_is_in_body_weights():
    measures, weights_n = gathered([70, 50]).measures, g * np.array([70, 50])
    for name, value, units in (("vertical", 700, "BW"), ("mediolateral", 50, "BW"), ("vertical_impulse", 350, "BW s")):
        assert measures[name].variants["none"][:, 0] == pytest.approx(value / weights_n)
        assert measures[name].units == units
    assert measures["contact_time_s"].variants["none"] == pytest.approx(0.5)


def test_overground_contacts_have_their_time_and_steps_of_the_total_force_have_none():
    def numbers(cycles):
        return {name: float(each.mean()) for name, each in cycles.data_vars.items()}

    def stances(contact_s, trial):
        load_n = 700 * np.sin(np.pi * np.clip((np.arange(2000) / 1000 - 0.5) / contact_s, 0, 1)).round(6)
        signal = force_dataset(load_n[None, None], ["1"], ["vertical"], 1000)
        return segment(signal, Settings())[0].assign_attrs(trial=trial), signal

    found = numbers(pooled_cycles([stance_cycles(*stances(0.6, "1")), stance_cycles(*stances(0.8, "2"))]))
    assert found["contact_time_s"] == pytest.approx(0.7, abs=0.03)
    assert found["vertical_impulse"] == pytest.approx(700 * 0.7 * 2 / np.pi, rel=0.01)
    one, signal = stances(0.6, "")
    total = numbers(stance_cycles(one.assign(both_feet=~one.both_feet), signal))
    assert "step_time_s" in total
    assert "contact_time_s" not in total


def test_a_missing_mass_or_an_unnamed_foot_is_said():
    cohort = gathered([70, np.nan], sides=("a", "b"))
    assert cohort.measures["vertical"].units == "N"
    assert "mediolateral" not in cohort.measures
    assert "Mediolateral" in cohort.notes[0]
    assert "mass_kg of y" in cohort.notes[1]


def test_side_can_be_a_factor_only_where_the_feet_are_named():
    stated = Settings(design={"factors": ["side"]}).design
    cohort = gathered([70, 70], factors=["side"])
    by_side = cohort.design(stated).by_cell(cohort.measures["vertical_peak"].variants["none"])
    assert by_side[0, :, 0] * 70 * g == pytest.approx([600, 800])
    with pytest.raises(InputError, match="No foot is known to be left or right"):
        gathered([70, 70], sides=("a", "b"), factors=["side"]).design(stated)


def test_a_lab_gets_its_mixed_design_and_its_paired_strides(tmp_path):
    rng, rows = np.random.default_rng(0), []
    for subject in range(6):
        for shoe in ("soft", "hard"):
            curve = smooth_noise(rng, 1, 1, 41, 8)[0, 0] + 20 * BUMP * (1 + (shoe == "soft") + (subject > 2))
            rows.append({"subject": f"s{subject}", "shoe": shoe} | dict(enumerate(curve)))
            if subject < 4:
                stride_times_s = 1 + subject / 10 + (shoe == "soft") / 50 + rng.normal(0, 0.02, 80)
                pd.DataFrame({"stride_time": stride_times_s}).to_csv(tmp_path / f"s{subject}_{shoe}.txt", index=False)
    pd.DataFrame(rows).to_csv(tmp_path / "curves.csv", index=False)
    (tmp_path / "who.csv").write_text("subject,group\n" + "".join(f"s{n},{'ab'[n > 2]}\n" for n in range(6)))
    (tmp_path / "study.yaml").write_text("""
stride_details: false
scaling: {bootstrap_runs: 100}
datasets:
  knee: {kind: waveforms, files: curves.csv, subjects: who.csv, design: {factors: [shoe, group]},
         outliers: none, smoothing: none, synchronize: none, trials_in_order: false, curve_nodes: 41}
  gait: {kind: strides, files: "{subject}_{shoe}.txt"}
""")
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml")
    tests = read_table(out / "knee/tables/cohort_tests.csv").query("measure == 'curve' and contrast.isna()")
    assert tests.set_index("effect").rejected.to_dict() == {"shoe": True, "group": True, "shoe:group": False}
    curves = xr.load_dataset(out / "knee/cohort_tests.nc")
    assert curves.difference[curves.point_test == 0].max() == pytest.approx(20, abs=2)

    exponents = read_table(out / "gait/tables/exponents.csv").query("series == 'raw' and estimator == 'dfa1'")
    paired = stats.ttest_rel(*(exponents.alpha[exponents.condition == shoe] for shoe in ("soft", "hard")))
    tests = read_table(out / "gait/tables/cohort_tests.csv").query("variant == 'none'").set_index("measure")
    assert tests.p["ST_dfa1"] == pytest.approx(paired.pvalue)
    assert tests.ci_low["stride_time_s"] < 0.02 < tests.ci_high["stride_time_s"] < 0.04


def test_a_mean_of_too_few_cycles_stays_out_of_the_tests_and_is_named():
    def cohort_of(length):
        subject, number = np.repeat(list("abcd"), length), np.tile(np.arange(length), 4)
        impact = np.where((subject == "c") | ((subject == "d") & (number > 3)), np.nan, 1.5)
        measures = {
            "peak": xr.Variable("cycle", number + 2.0),
            "impact": xr.Variable("cycle", impact, {"often_absent": 1}),
        }
        accepted = (subject != "b") | (number == 0)
        cycles = new_cycles(4 * length, measures, subject=subject, condition="run", accepted=accepted)
        return gather_cohort([cycles], Settings())

    cohort = cohort_of(44)
    assert np.isfinite(cohort.measures["peak"].variants["none"][:, 0]).tolist() == [True, False, True, True]
    assert np.isfinite(cohort.measures["impact"].variants["none"][:, 0]).tolist() == [True, False, False, False]
    assert cohort.notes == [f"{TOO_FEW}peak: b/run (1 of 44 cycles).", f"{SELDOM_THERE}impact: b/run, c/run, d/run."]
    for length in (1, 3):
        assert np.isfinite(cohort_of(length).measures["peak"].variants["none"]).all()
