"""Continuous angles through `init`, `check` and the workflow."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from angle_files import walk, write_mot
from gaitdrift.cli import main
from gaitdrift.explorer.datasets import open_catalogue
from gaitdrift.io.tables import read_table
from running import run_jobs

QUICK = {"force_checks": {"shuffles": 20, "runs": 100}, "stride_details": False}


def test_check_counts_the_cycles_and_shows_what_cleaning_does_to_the_peak(tmp_path, capsys):
    made = walk()
    write_mot(tmp_path / "a.mot", made.times_s, knee_angle_r=made.knee("right"))
    said = {}
    for smoothing in ("none", "{cutoff: 0.03}"):
        (tmp_path / "s.yaml").write_text(f"datasets: {{d: {{kind: waveforms, files: a.mot, smoothing: {smoothing}}}}}")
        assert main(["check", str(tmp_path / "s.yaml")]) == 0
        said[smoothing] = capsys.readouterr().out
    strides = made.contacts_s("right").size - 1
    assert f"{strides} of {strides} cycles, of 1.1" in said["none"]
    assert "as they are: a maximum of 5" in said["none"]
    assert "Cleaning moves a peak by over 2 %" not in said["none"]
    assert "Cleaning moves a peak by over 2 %" in said["{cutoff: 0.03}"]


def test_init_leaves_cleaning_on_for_noise_and_for_spikes(tmp_path):
    knee = walk(1.01).knee("right")
    flaws = {"noise": np.random.default_rng(0).normal(0, 1, 101), "spike": 15.0 * (np.arange(101) == 40), "none": 0}
    for name, flaw in flaws.items():
        write_mot(tmp_path / name / "a.mot", np.arange(101) / 100, knee_angle_r=knee + flaw)
        assert main(["init", str(tmp_path / name)]) == 0
        assert ("\n    smoothing: none" in (tmp_path / name / "study.yaml").read_text()) == (name == "none")


@pytest.mark.slow
def test_two_angles_are_two_measures_all_the_way_to_the_cohort(tmp_path):
    """The knee swings 6 degrees further in condition b. The other leg's hip does not differ."""
    rng = np.random.default_rng(0)
    for subject in range(5):
        for condition, swing_deg in (("a", 50), ("b", 56)):
            made = walk(12, seed=[subject, swing_deg])
            angles = {
                "knee_angle_r": made.knee("right", swing_deg + rng.normal(0, 0.5)),
                "hip_flexion_l": made.hip("left"),
            }
            angles = {name: each + rng.normal(0, 0.3) + rng.normal(0, 0.05, each.size) for name, each in angles.items()}
            write_mot(tmp_path / f"s{subject}_{condition}.mot", made.times_s, **angles)
    assert main(["init", str(tmp_path)]) == 0
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml", overrides=QUICK) / "waveforms"
    tests = read_table(out / "tables/cohort_tests.csv").query("variant == 'none'").set_index("measure")
    assert tests.rejected[["knee_angle_r", "hip_flexion_l", "stride_time_s"]].tolist() == [True, False, False]
    peaks = read_table(out / "tables/posthoc.csv").query("parameter == 'max'").set_index("measure").difference
    assert peaks.to_dict() == pytest.approx({"knee_angle_r": -6, "hip_flexion_l": 0}, abs=0.7)
    regions = read_table(out / "tables/spm_clusters.csv")
    assert set(regions.measure) == {"knee_angle_r"}
    assert ((regions.start_percent < 72) & (regions.end_percent > 72)).any()
    assert read_table(out / "tables/stride_series.csv")["mean"].mean() == pytest.approx(1.1, abs=0.01)
    assert "cut into cycles at their own period" in (out / "methods.md").read_text()
    for place in (out.parent, tmp_path / "study.yaml"):
        hips = open_catalogue(place).curve_sets["waveforms: hip_flexion_l"]().curves
        assert np.nanmax(hips.values) == pytest.approx(30, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["force", "period"])
def test_a_drift_planted_in_real_knees_is_found_at_its_place(mirror, expected, tmp_path, way):
    """A bump at mid-stance grows by 0.2 degrees a second in the right knee, timed by the markers' own stances."""
    stances = pd.read_csv(expected / "fukuchi2017_sides.csv", dtype={"subject": str})
    middles_s = stances.query("subject == '001' and condition == 'T35' and side == 'right'").mid_stance_s.to_numpy()
    real = pd.read_csv(mirror / "fukuchi2017_knee/RBDS001runT35knee.mot", sep="\t", skiprows=6)
    times_s, stride_s = real.pop("time").to_numpy(), np.median(np.diff(middles_s))
    bump = np.exp(-0.5 * (np.abs(times_s[:, None] - middles_s).min(axis=1) / (0.04 * stride_s)) ** 2)
    for condition, slope in (("real", 0), ("planted", 0.2)):
        angles = real.assign(knee_angle_r=real.knee_angle_r + slope * times_s * bump)
        write_mot(tmp_path / f"ik/s1_{condition}.mot", times_s, **angles)
        if way == "force":
            (tmp_path / "grf").mkdir(exist_ok=True)
            shutil.copy(mirror / "fukuchi2017/RBDS001runT35forces.txt", tmp_path / f"grf/s1_{condition}.txt")
    assert main(["init", str(tmp_path)]) == 0
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml", overrides=QUICK) / "waveforms"

    cycles = xr.load_dataset(out / "cut/s1_planted.nc")
    assert cycles.cut_by == way
    starts_s = cycles.start_s.values[cycles.measure == "knee_angle_r"]
    place_percent = 100 * np.median(middles_s[np.searchsorted(middles_s, starts_s)] - starts_s) / stride_s
    planted, plain = (xr.load_dataset(out / f"trends/s1_{name}.nc").squeeze() for name in ("planted", "real"))
    own = planted.sel(component="knee_angle_r")
    assert own.cycle_significant == own.cycle_serial_significant == 1
    assert own.cycle_slope_t.idxmax() == pytest.approx(place_percent, abs=3)
    added = planted.cycle_slope - plain.cycle_slope
    assert added.sel(component="knee_angle_r").max() == pytest.approx(0.2, abs=0.01)
    assert np.abs(added.where(np.abs(added.node - place_percent) > 15)).max() < 0.02
    assert not added.sel(component="knee_angle_l").any()
