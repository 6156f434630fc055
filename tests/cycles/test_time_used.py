"""Cycles that are not one stride, and stretches that give none, in every kind of continuous recording."""

import shutil

import numpy as np
import pandas as pd
import pytest

from angle_files import Walk, walk, write_mot
from gaitdrift.accelerometer.intervals import measure_steps
from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.steps import find_steps, time_used_by_steps
from gaitdrift.cli import main
from gaitdrift.cycles.events import stride_times_s
from gaitdrift.cycles.time_used import time_used
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.signals.pace import off_pace
from gaitdrift.studies.demo.trunk import AXES, Leg, simulate_session
from gaitdrift.waveforms.boundaries import by_contacts, by_period
from lab_files import read, save


def contacts_s(*strides_s):
    strides_s = np.concatenate(strides_s)
    return np.cumsum(np.append(0, strides_s * np.random.default_rng(0).normal(1, 0.02, strides_s.size)))


@pytest.mark.parametrize(
    "strides_s",
    [
        [1.1] * 27 + [2.2] * 12,
        [2.2] * 20 + [1.1] * 10,
        [1.1, 2.2] * 15,
        [1.1] * 30 + [0.55] * 20 + [1.1] * 5,
        [1.1] * 20 + [3.3] * 8,
    ],
    ids=["a run of doubles", "mostly doubles", "every third contact missed", "a run of halves", "triples"],
)
def test_only_single_strides_are_taken_from_contacts(strides_s, tmp_path):
    times_s, single = contacts_s(strides_s), np.array(strides_s) == 1.1
    cut = by_contacts(times_s, np.full(times_s.size, "left"), np.full(times_s.size, ""), "left", None, marked=True)
    assert list(cut.reasons == "") == list(single)
    assert list(np.isfinite(stride_times_s(times_s, np.ones(times_s.size, dtype=bool))[:-1])) == list(single)
    table, _ = read("strides", save(tmp_path / "a.csv", {"heel_strike": times_s}))
    np.testing.assert_allclose(table.ST.dropna("stride"), np.diff(times_s)[single], atol=1e-3)


@pytest.mark.parametrize(
    "strides_s",
    [np.linspace(2.4, 0.9, 80), np.repeat([2.0, 1.6, 1.3, 1.05, 0.72], 20), np.tile([1.0, 1.5, 1.2, 0.9], 10)],
    ids=["ramp", "stages", "ataxia"],
)
def test_a_real_change_of_pace_is_kept(strides_s):
    assert not off_pace(np.diff(contacts_s(strides_s))).any()


def test_a_sudden_halving_of_stride_time_is_kept_if_the_knee_shows_it_too():
    times_s = contacts_s([1.5] * 20, [0.75] * 30)
    knee = by_period(Walk(np.arange(0, times_s[-1], 0.01), times_s).knee("right"), 100, is_knee=True)
    cut = by_contacts(times_s, np.full(times_s.size, "right"), np.full(times_s.size, ""), "right", knee, marked=True)
    assert np.sum(cut.reasons != "") <= 3


@pytest.mark.parametrize(("angle", "from_s"), [("knee", 35), ("knee", 10), ("knee", 0), ("hip", 35)])
@pytest.mark.parametrize("every", [2, 3])
def test_a_flaw_in_every_second_or_third_stride_does_not_join_strides(angle, from_s, every):
    made = walk(60)
    values, phase = getattr(made, angle)("right"), made.phase("right")
    swapped = (phase // 1 % every == 0) & (np.abs(phase % 1 - 0.72 + 0.25 * (angle == "hip")) < 0.07)
    values = np.where(swapped & (made.times_s > from_s), getattr(made, angle)("left"), values)
    lengths_s = np.diff(by_period(values, 100, is_knee=angle == "knee").times_s)
    assert np.sum(np.abs(lengths_s - 1.1) < 0.2) >= made.contacts_s("right").size - 3


def test_a_run_of_missed_steps_is_left_out_and_a_limp_is_not():
    steps_s = np.array([0.55] * 40 + [1.1] * 15 + [0.55] * 10)
    found_s = measure_steps(contacts_s(steps_s), contacts_s(steps_s), np.nan, 100)["step_time"]
    assert np.nanmax(found_s) < 0.6
    assert np.isfinite(found_s).sum() >= 48
    limp_s = contacts_s([0.5, 0.95] * 20)
    assert np.isfinite(measure_steps(limp_s, limp_s, np.nan, 100)["step_time"][:-1]).all()


def test_the_ends_of_short_overground_trials_are_unused_but_not_lost():
    starts_s = 5.0 * np.arange(10)[:, None]
    used = time_used(starts_s + np.array([2, 3.1]), starts_s + np.array([0, 5]))
    assert (used.used_percent, used.lost_s, used.stretches) == (pytest.approx(22), 0, "")


@pytest.mark.parametrize("duration_s", [0.0, 60.0])
def test_a_recording_without_cycles_gives_a_caution_even_if_the_sensor_only_rested(duration_s):
    used = time_used(np.zeros((0, 2)), np.array([[0, duration_s]]), expected_s=np.zeros((0, 2)))
    assert (used.used_percent, used.much_lost) == (0, True)


def test_an_accelerometer_loses_gaps_and_shaking_but_not_rests():
    legs = [Leg("walking", 40, 0.5, 1.3), Leg("walking", 40, 0.5, 1.3, pause_s=54)]
    vertical_g = simulate_session(legs, 100, np.random.default_rng(0), tilt_deg=(0, 0)).acceleration_g[:1]

    def used():
        signal = level(acceleration_dataset(vertical_g, AXES[:1], 100, None), (1, 40))
        return time_used_by_steps(signal, find_steps(signal, Settings()), "commonest")

    assert (used().used_percent, used().lost_s) == (pytest.approx(39, abs=1.5), 0)
    for fault_g in (np.nan, 1 + 0.2 * np.sin(2 * np.pi * 11 * np.arange(3000) / 100)):
        vertical_g[0, 3000:6000] = fault_g
        assert (used().much_lost, used().lost_s) == (True, pytest.approx(30, abs=1.5))


def checked(folder, capsys, options):
    (folder / "study.yaml").write_text(f"datasets:\n  lab: {{{options}}}\n")
    assert main(["check", str(folder / "study.yaml")]) == 0
    return capsys.readouterr().out


def test_check_gives_the_share_of_a_force_recording(tmp_path, capsys):
    made = walk(40, rate_hz=200)
    for subject, end_s in (("whole", 40), ("half", 20)):
        force_n = made.force_n("left", made.times_s) * (made.phase("left") // 1 < made.phase("left", end_s) // 1)
        save(tmp_path / f"{subject}.csv", {"time": made.times_s, "Fz": force_n})
    said = checked(tmp_path, capsys, "kind: force, files: '{subject}.csv'")
    whole, half = (line for name in ("whole", "half") for line in said.splitlines() if name in line and " % of" in line)
    assert float(whole.split()[1]) > 92
    assert float(half.split()[1]) == pytest.approx(48, abs=3)
    assert [line.split()[1][:4] for line in said.splitlines() if "Much of the recording" in line] == ["half"]


def test_events_that_stop_halfway_are_named(tmp_path, capsys):
    made = walk(40)
    flags = np.isin(np.arange(4000), np.rint(made.contacts_s("left")[:18] * 100)).astype(int)
    write_mot(tmp_path / "s1.mot", made.times_s, knee_l=made.knee("left"), heel_strike_l=flags)
    said = checked(tmp_path, capsys, "kind: waveforms, files: '{subject}.mot', columns: {curve: knee_l}")
    assert f"with none in {made.contacts_s('left')[17]:.1f} to 40.0 s" in said


@pytest.mark.slow
def test_swapped_legs_and_a_walk_there_and_back_reach_the_report(cases, tmp_path):
    for name, case in (("swaps", "double-cycles-accepted"), ("back", "half-the-recording-not-cut")):
        shutil.copyfile(cases / case / "s01.mot", tmp_path / f"{name}.mot")
    options = "kind: waveforms, files: '{subject}.mot', columns: {curve: [right knee, left knee]}"
    (tmp_path / "study.yaml").write_text(f"datasets:\n  lab: {{{options}}}\n")
    assert main(["analyze", str(tmp_path / "study.yaml"), "--out", str(tmp_path / "out"), "--cores", "1"]) == 0
    measures, trends, used = (
        pd.read_csv(tmp_path / f"out/lab/tables/{stem}.csv").set_index("subject")
        for stem in ("measures", "trends", "time_used")
    )
    np.testing.assert_allclose(measures.stride_time_s["swaps"], [1.1] * (54 + 53), atol=0.06)
    assert not trends.loc["swaps"].cycle_serial_significant.any()
    assert used.used_percent.to_dict() == pytest.approx({"swaps": 75, "back": 44}, abs=2)
    page = (tmp_path / "out/report.html").read_text()
    assert "Nothing serious was found" not in page
    assert "with none in 18.5 to 40.0 s" in page
