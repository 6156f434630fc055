"""Drift removal as a stage of the force path."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gaitdrift.force.correction import without_drift
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.io.tables import read_table
from gaitdrift.report.section import Section
from gaitdrift.studies.demo.running import planted_drift, running_force
from gaitdrift.studies.demo.walking import walking_trial
from running import run_jobs

RUN_N = running_force(np.random.default_rng(0))
ONE_PLATE_N = walking_trial(0, 3, 5).force_n.sum(axis=0)[:2]


def corrected(*plates_n):
    signal = force_dataset(np.array(plates_n), "12"[: len(plates_n)], COMPONENTS[:2], 300)
    return without_drift(signal, signal, method="spline", reach_s=3)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def test_each_component_loses_its_own_drift():
    drift_n = np.array([planted_drift("sinusoidal", -40, 9000), planted_drift("exponential", 300, 9000)])
    result, notes = corrected(RUN_N + drift_n)
    assert rms(result.force.values[0] - RUN_N) < 2
    assert rms(result.drift.values[0] - drift_n) < 2
    assert notes == []


def test_a_plate_that_is_never_unloaded_is_noted_and_not_shown_as_corrected():
    result, (note,) = corrected(RUN_N, ONE_PLATE_N)
    assert result.force.sel(plate="1").notnull().all()
    assert result[["force", "drift"]].sel(plate="2").to_array().isnull().all()
    assert note.startswith("Plate 2: drift not removed")


def test_force_far_from_any_flight_is_not_shown_as_corrected():
    result, (note,) = corrected(np.hstack([ONE_PLATE_N, RUN_N]))
    assert result.force.sel(time=slice(0, 26)).isnull().all()
    assert result.force.sel(time=slice(30, None)).notnull().all()
    assert "more than 3 s from any unloaded phase" in note


def test_a_component_that_is_not_recorded_stays_missing():
    result, notes = corrected(RUN_N * [[np.nan], [1]])
    assert result.force.notnull().all("time").values.tolist() == [[False, True]]
    assert notes == []


@pytest.mark.slow
def test_the_demo_finds_its_planted_drift(tmp_path):
    folder = run_jobs("demo", tmp_path, datasets=["simulated_running"]) / "simulated_running"
    errors = read_table(folder / "tables/known_drift.csv")
    assert (errors.spline_rms_n < 1.5).all()
    assert (errors.line_rms_n > 10).all()
    planted, found = (xr.load_dataset(folder / stage / "01_slow.nc").drift for stage in ("planted", "drift"))
    assert rms(found.sel(component="vertical").values - planted.values) < 1.5
    table = read_table(folder / "tables/drift.csv")
    assert (table.contact_after_s == table.contact_before_s).all()  # both are found above the floor
    for name in ("drift", "known_drift"):
        assert all("simulated" in text for text in Section.load(folder / f"sections/{name}.json").findings)


@pytest.mark.slow
def test_drift_none_leaves_the_variant_out(tmp_path):
    out = run_jobs("demo", tmp_path, datasets=["simulated_running"], overrides={"drift": "none"})
    assert not (out / "simulated_running/drift").exists()
    assert set(read_table(out / "simulated_running/tables/trends.csv").variant) == {"none"}


@pytest.mark.slow
def test_the_published_runs(mirror, tmp_path):
    like_dryft = {"exclude": [f"{runner:03}" for runner in range(2, 29)], "stance": {"above": "zero"}}
    others = {"published": {"fukuchi2017": like_dryft}}
    out = run_jobs("reproduce", tmp_path, datasets=["dryft", "fukuchi2017"], mirror=mirror, overrides=others)
    assert xr.load_dataset(out / "fukuchi2017/segment/001_T45.nc").mass_kg == 62
    claims = pd.read_csv(out / "reproduction.csv")
    assert list(claims[~claims.claim.str.startswith("Figure 1")].verdict) == ["agrees"] * 4
    # Without its drift, the sample is the trial that it was made from.
    drifting, original = (read_table(out / name / "tables/drift.csv").iloc[0] for name in ("dryft", "fukuchi2017"))
    assert drifting.stances_before < drifting.stances_after == original.stances_before
    assert drifting.contact_after_s == pytest.approx(original.contact_before_s, abs=0.001)


@pytest.mark.slow
def test_dryft_without_the_trial_that_it_was_made_from(mirror, tmp_path):
    (tmp_path / "mirror").mkdir()
    (tmp_path / "mirror/dryft").symlink_to(mirror / "dryft")
    out = run_jobs("reproduce", tmp_path / "out", datasets=["dryft", "fukuchi2017"], mirror=tmp_path / "mirror")
    claims = pd.read_csv(out / "reproduction.csv")
    assert list(claims[claims.claim.str.contains("removed")].verdict) == ["no data"] * 3


@pytest.mark.slow
@pytest.mark.parametrize("loaded", [["T05"], ["T05", "T06"]])
def test_a_trial_without_swing_does_not_stop_the_cohort(mirror, tmp_path, loaded):
    source, folder = mirror / "fukuchi2018", tmp_path / "mirror"
    folder.mkdir()
    (folder / "WBDSinfo.xlsx").symlink_to(source / "WBDSinfo.xlsx")
    for speed in ("T05", "T06"):
        trial = pd.read_csv(source / f"WBDS04walk{speed}grf.txt", sep="\t")
        trial["Fy1"] += trial.Fy2 * (speed in loaded)
        trial.to_csv(folder / f"WBDS04walk{speed}grf.txt", sep="\t", index=False)
    out = run_jobs("reproduce", tmp_path / "out", datasets=["fukuchi2018"], mirror=folder) / "fukuchi2018"
    artifact = xr.load_dataset(out / "drift/04_T05.nc")
    assert artifact.force.isnull().all()
    assert "no unloaded" in notes_of(artifact)[0]
    trends = read_table(out / "tables/trends.csv").query("variant == 'aerial' and component == 'vertical'")
    assert list(trends.condition[trends.n_cycles == 0]) == loaded
    assert f"not removed from {len(loaded)} of 2" in Section.load(out / "sections/drift.json").findings[-1]
