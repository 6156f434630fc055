"""The whole path, from `read` artifacts to the report, on good and on degenerate recordings."""

import json

import numpy as np
import pandas as pd
import pytest

from gaitdrift.accelerometer.variability import measure_variability
from gaitdrift.errors import InputError
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.studies.demo.trunk import AXES, Leg, simulate_session
from running import UNDRAWN, given, run_jobs, snakemake_here

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning", "error::FutureWarning")


def run_path(folder, signals, *, drawn=False, **settings):
    """Run the path on one artifact a subject."""
    recordings = {Recording(subject, "a"): signal for subject, signal in signals.items()}
    snakemake_here(given(folder, "accelerometer", recordings, ["a"], **settings), *([] if drawn else UNDRAWN))
    return {path.stem: read_table(path) for path in folder.glob("lab/tables/*.csv")}


@pytest.mark.slow
def test_demo_recovers_what_was_planted(tmp_path):
    folder = run_jobs("demo", tmp_path, datasets=["simulated_trunk"]) / "simulated_trunk"
    errors = read_table(folder / "tables/contact_errors.csv").query("detector == 'auto'").dropna(subset="true_side")
    assert (errors.side == errors.true_side).mean() > 0.99
    running = read_table(folder / "tables/step_variability.csv").query("gait == 'running'").set_index("parameter")
    assert running["mean"].stride_length == pytest.approx((360 * 0.72 * 3.0 + 240 * 0.7 * 3.2) / 600, rel=0.02)
    assert running.alpha.step_time == pytest.approx(0.8, abs=0.15)
    assert set(running.data) == {"simulated data"}
    exponents = read_table(folder / "tables/exponents.csv").query("series == 'raw' and estimator == 'dfa1'")
    assert set(exponents.parameter) == {"ST", "SL", "SS", "stance_time", "step_time", "step_length"}
    assert exponents.set_index("parameter").alpha["ST"] == pytest.approx(running.alpha.stride_time)


@pytest.mark.slow
def test_degenerate_recordings_get_reasons_beside_a_good_one(tmp_path, rng):
    good_g = simulate_session([Leg("running", 150, 0.36, 3)], 100, rng).acceleration_g
    metronome_g = 1 + np.sin(2 * np.pi * np.arange(8000)[None] / 40)
    signals = {
        "good": acceleration_dataset(good_g, AXES, 100, 3.0),
        "short": acceleration_dataset(good_g[:1, 500:700], AXES[:1], 100),
        "stopped": acceleration_dataset(good_g, AXES, 100, np.zeros(good_g.shape[1])),
        "metronome": acceleration_dataset(metronome_g, AXES[:1], 100, np.full(8000, np.nan)),
        "standing": acceleration_dataset(good_g[:, :250], AXES, 100),
        "sample": acceleration_dataset(good_g[:, :1], AXES, 100),
        "empty": acceleration_dataset(good_g * np.nan, AXES, 100),
        "weightless": acceleration_dataset(good_g - good_g.mean(axis=1, keepdims=True), AXES, 100),
        "slow": acceleration_dataset(good_g[:, ::10], AXES, 10),
    }
    tables = run_path(tmp_path, signals, drawn=True)
    assert set(tables["steps"].subject) == {"good", "short", "stopped", "metronome"}
    notes = tables["step_notes"].groupby("subject").note.sum()
    assert "good" not in notes
    assert all("No steps were found" in notes[subject] for subject in ("standing", "sample", "empty"))
    assert "must include gravity" in notes.weightless
    assert "at least 20 Hz" in notes.slow
    results = tables["step_variability"].set_index(["subject", "parameter"])
    assert results["mean"]["good", "stride_length"] == pytest.approx(3 * results["mean"]["good", "stride_time"])
    assert list(results.loc["short"].index) == ["contact_time", "step_time", "stride_time"]
    assert results.note["short"].str.startswith("too short").all()
    assert results.alpha["metronome"].isna().all()
    assert results.note["stopped", "stride_length"].startswith("constant")


def test_a_study_without_any_steps_still_has_its_tables(tmp_path):
    tables = run_path(tmp_path, {"s": acceleration_dataset(np.ones((1, 1000)), AXES[:1], 100)})
    assert tables["steps"].empty
    assert "initial_contact_s" in tables["steps"]
    assert "No steps" in json.loads((tmp_path / "lab/sections/steps.json").read_text())["findings"][0]


def test_an_empty_band_is_refused(tmp_path):
    signals = {"s": acceleration_dataset(np.ones((1, 100)), AXES[:1], 100)}
    with pytest.raises(InputError, match=r"accelerometer\.highpass_hz"):
        run_path(tmp_path, signals, accelerometer={"highpass_hz": 45})


@pytest.mark.parametrize("limp_s", [0, 0.05])
def test_neither_a_change_of_pace_between_bouts_nor_a_limp_is_structure(rng, limp_s):
    bouts = np.repeat(np.arange(1, 7), 500)
    steps = pd.DataFrame({"gait": "running", "bout": bouts, "number": np.tile(np.arange(500), 6)})
    steps["step_time"] = 0.3 + 0.02 * bouts + 0.005 * rng.normal(size=bouts.size) + limp_s * (steps.number % 2)
    steps[["contact_time", "stride_time", "step_length", "stride_length"]] = np.nan
    result = measure_variability(steps, Settings(scaling={"bootstrap_runs": 200}), rng)
    assert (result.ci_low.item() < 0.5 < result.ci_high.item()) == (limp_s == 0)
    assert result.alpha_within_feet.item() == pytest.approx(0.5, abs=0.06)
    assert (result.alpha.item() == pytest.approx(0.5, abs=0.06)) == (limp_s == 0) == (result.note.item() == "")
    assert result.asymmetry_percent.item() == pytest.approx(100 * limp_s / steps.step_time.mean(), abs=0.3)
    assert result.box_size.max() <= 500
