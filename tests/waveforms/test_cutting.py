"""Continuous angles in each format, cut at events, at force and by their own period."""

import os
import shutil
from itertools import product

import numpy as np
import pandas as pd
import pytest

from angle_files import PEAK_DEG, SWING_PERCENT, Walk, walk, write_mot, write_vicon, write_visual3d
from c3d_files import write_points
from gaitdrift.cli import main
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.preview.curves import read_cycles
from gaitdrift.signals.turns import wraps
from gaitdrift.sources import own_files
from gaitdrift.waveforms.alignment import time_normalize
from gaitdrift.waveforms.chain import process
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.cutting import GAP, first_leg_strides
from lab_files import save

pytestmark = pytest.mark.filterwarnings("error")


def cut_all(folder, **options):
    """Each recording's cycles and notes."""
    dataset = Dataset("d", Settings().changed({"kind": "waveforms"}, options), folder, folder / os.devnull)
    own_files.describe(dataset)
    return {each: read_cycles(dataset, reading) for each, reading in dataset.recordings.items()}


def cut(path, curve=None, **options):
    [(cycles, notes)] = cut_all(
        path.parent, files=path.name, columns={"curve": curve} if curve else {}, **options
    ).values()
    return cycles, " ".join(notes)


def proposed(folder):
    assert main(["init", str(folder)]) == 0
    return load_study("analyze", folder / "study.yaml").datasets


def of(cycles, measure):
    return cycles.isel(trial=cycles.measure.values == measure)


def assert_knee_cut_at(cycles, made, side, within_s=1e-3):
    np.testing.assert_allclose(cycles.start_s + made.times_s[0], made.contacts_s(side)[:-1], atol=within_s)
    mean = time_normalize(cycles.curves.values, 101).mean(axis=0)
    assert (mean.max(), mean.argmax()) == (pytest.approx(PEAK_DEG, abs=0.1), pytest.approx(SWING_PERCENT, abs=2))


def vicon(path, made):
    return write_vicon(path / "a.csv", made, belts=True)


def c3d(path, made):
    points = {
        f"Ann:{side[0].upper()}KneeAngles": np.outer([1, 0.1, 0.2], made.knee(side)) for side in ("left", "right")
    }
    events = [(side.title(), "Foot Strike", at_s) for side in ("left", "right") for at_s in made.contacts_s(side)]
    return write_points(path / "a.c3d", points, 100, round(made.times_s[0] * 100) + 1, events)


def visual3d(path, made):
    columns = [("a", "TIME", "FRAME_NUMBERS", made.times_s)]
    for side, letter in (("left", "L"), ("right", "R")):
        columns.append(("a", f"{letter}KneeAngles", "LINK_MODEL_BASED", made.knee(side)))
        columns.append(("a", f"{letter}HS", "EVENT_LABEL", made.contacts_s(side)))
    return write_visual3d(path / "a.txt", columns)


@pytest.mark.parametrize("write", [vicon, c3d, visual3d])
def test_each_leg_of_a_cropped_trial_is_cut_at_its_own_events(tmp_path, write):
    write(tmp_path, made := walk(start_s=57.3))
    [settings] = (each for each in proposed(tmp_path).values() if each.kind == "waveforms")
    [(cycles, _)] = cut_all(tmp_path, **settings.model_dump()).values()
    assert (cycles.cut_by, cycles.sampling_rate_hz) == ("events", 100)
    assert_knee_cut_at(of(cycles, "LKneeAngles"), made, "left")
    assert_knee_cut_at(of(cycles, "RKneeAngles"), made, "right")


def test_a_column_of_flags_marks_events(tmp_path):
    made = walk()
    flags = np.isin(np.arange(800), np.rint(made.contacts_s("left") * 100)).astype(int)
    path = save(tmp_path / "a.csv", {"time": made.times_s, "knee_l": made.knee("left"), "heel_strike_l": flags})
    assert_knee_cut_at(cut(path, "knee_l")[0], made, "left", within_s=0.0051)


def test_without_events_the_files_own_treadmill_cuts_it(tmp_path):
    made = walk(8.6, start_s=3.21)  # to the end of a stance, which force needs whole
    cycles, _ = cut(write_vicon(tmp_path / "a.csv", made, events=False, belts=True), "LKneeAngles X")
    assert cycles.cut_by == "force"
    assert_knee_cut_at(cycles, made, "left", within_s=0.02)
    assert cut(tmp_path / "a.csv", "Left belt - Force Fz", cut={"method": "none"})[0].curves.units == "N"


def write_belts(path, made, start_s=0.0):
    times_s = np.arange(start_s, made.times_s[-1] + 1, 0.002)
    forces = {"ground_force_vy": made.force_n("left", times_s), "1_ground_force_vy": made.force_n("right", times_s)}
    return write_mot(path, times_s, **forces)


def test_init_pairs_angles_with_force_whose_clock_starts_earlier_and_whose_feet_have_no_names(tmp_path):
    walks = {subject: walk(start_s=2.4, seed=seed) for seed, subject in enumerate(("s1", "s2"))}
    for subject, made in walks.items():
        write_mot(tmp_path / f"ik/{subject}.mot", made.times_s, knee_angle_r=-made.knee("right"))
        write_belts(tmp_path / f"grf/{subject}.mot", made, start_s=0.5)
    for each, (cycles, _) in cut_all(tmp_path, **proposed(tmp_path)["waveforms"].model_dump()).items():
        assert_knee_cut_at(cycles.assign(curves=-cycles.curves), walks[each.subject], "right", within_s=0.02)


def test_force_of_another_trial_or_of_none_is_refused(tmp_path):
    made = walk(30)
    path = write_mot(tmp_path / "a.mot", made.times_s, knee_angle_r=made.knee("right"))
    write_belts(tmp_path / "b.sto", walk(30, stride_s=1.05))
    with pytest.raises(InputError, match=r"cannot be cut into cycles by force.*set `cut: period`"):
        cut(path, cut={"force": "b.sto"})
    with pytest.raises(InputError, match=r"cut.force: .* matches no files for a.mot"):
        cut(path, cut={"force": "c.sto"})
    assert cut(path, cut={"force": "b.sto", "method": "period"})[0].sizes["trial"] == made.contacts_s("right").size - 1


@pytest.mark.parametrize("sign", [1, -1])
def test_a_knee_times_the_angles_of_its_leg_and_keeps_their_stride_times(tmp_path, sign):
    made = walk(40)
    tilt = np.sin(4 * np.pi * made.phase("right"))  # twice a stride
    path = write_mot(tmp_path / "a.mot", made.times_s, pelvis_tilt=tilt, knee_angle_r=sign * made.knee("right"))
    cycles, notes = cut(path, "pelvis_tilt")
    assert "0 % of the cycle is not foot contact" in notes
    np.testing.assert_allclose(cycles.start_s, made.contacts_s("right")[:-1], atol=0.04)
    one = Walk(np.linspace(0.8, 1.1, 3001), np.arange(3.0))
    straightest = one.times_s[one.knee("right").argmin()]  # as a fraction of the stride
    true_s = np.interp(np.arange(made.right_s.size - 2) + straightest, np.arange(made.right_s.size), made.right_s)
    np.testing.assert_allclose(first_leg_strides(cycles).ST, np.diff(true_s[(true_s > 0) & (true_s < 40)]), atol=0.004)


def test_a_change_of_pace_a_stop_and_a_drifting_zero_lose_no_stride(tmp_path):
    right_s = np.cumsum([-0.5, *[1.25] * 15, *[0.9] * 20])
    made = Walk(np.arange(0, right_s[-1], 0.01), right_s)
    hip = np.concatenate([made.hip("right"), np.full(900, 29.0), made.hip("right")])
    hip += np.linspace(0, 40, hip.size) + np.random.default_rng(0).normal(0, 0.2, hip.size)
    cycles, _ = cut(write_mot(tmp_path / "a.mot", np.arange(hip.size) / 100, hip_flexion_r=hip))
    strides_s = first_leg_strides(cycles).ST.dropna("stride").values
    assert [np.sum(np.abs(strides_s - each) < 0.05) for each in (1.25, 0.9)] == pytest.approx([2 * 13.5, 2 * 19], abs=2)
    assert strides_s.max() < 1.5


def test_short_gaps_are_bridged_over_a_peak_and_long_ones_cost_their_cycle(tmp_path):
    made = walk()
    knee, peaks = made.knee("right"), np.flatnonzero(np.diff((made.phase("right") - SWING_PERCENT / 100) // 1))
    knee[peaks[2] - 1 : peaks[2] + 3] = knee[peaks[4] - 5 : peaks[4] + 5] = np.nan
    cycles, notes = cut(write_mot(tmp_path / "a.mot", made.times_s, knee_angle_r=knee))
    [lost] = np.flatnonzero(cycles.reason == GAP)
    assert cycles.start_s[lost] < made.times_s[peaks[4]] < cycles.end_s[lost]
    assert f"1 of {cycles.sizes['trial']} cycles left out" in notes
    np.testing.assert_allclose(cycles.curves.max("sample").dropna("trial"), PEAK_DEG, atol=0.06)
    assert np.isfinite(first_leg_strides(cycles).ST).all()


def test_a_window_keeps_the_cycles_times_and_trials_lie_end_to_end(tmp_path):
    made = walk(start_s=2.0)
    cycles, _ = cut(c3d(tmp_path, made), "RKneeAngles", window_s=[3, None])
    contacts_s = made.contacts_s("right") - 2.0
    np.testing.assert_allclose(cycles.start_s, contacts_s[contacts_s > 3][:-1], atol=1e-4)
    shutil.copy(tmp_path / "a.c3d", tmp_path / "b.c3d")
    [(cycles, _)] = cut_all(tmp_path, files="{trial}.c3d", columns={"curve": "RKneeAngles"}).values()
    np.testing.assert_allclose(cycles.start_s, [*contacts_s[:-1], *(8 + contacts_s[:-1])], atol=1e-4)
    assert list(first_leg_strides(cycles).bout) == [0] * (contacts_s.size - 1) + [1] * (contacts_s.size - 1)


@pytest.mark.parametrize("duration_s", [2, 8])
def test_several_cycles_without_times_need_a_rate_or_cut_none(tmp_path, duration_s):
    made = walk(duration_s)
    path = write_visual3d(tmp_path / "a.txt", [("a", "RKneeAngle", "LINK_MODEL_BASED", made.knee("right"))])
    with pytest.raises(InputError, match=r"Set datasets.d.sampling_rate_hz.*`cut: none`"):
        cut(path)
    assert cut(path, sampling_rate_hz=100)[0].sizes["trial"] == made.contacts_s("right").size - 1
    assert cut(path, cut={"method": "none"})[0].curves.shape == (1, 100 * duration_s)


@pytest.mark.parametrize(("unit", "turn", "low"), [("yes", 360, -180), ("yes", 360, 0), ("no", 2 * np.pi, -np.pi)])
def test_a_continuous_angle_is_unwrapped_before_it_is_cut(tmp_path, unit, turn, low):
    made = walk()
    centre = low and turn / 2
    angle = centre + (made.hip("right") - 10) * turn / 360
    cycles, notes = cut(write_mot(tmp_path / "a.mot", made.times_s, unit, pelvis_rotation=(angle - low) % turn + low))
    assert "unwrapped" in notes
    np.testing.assert_allclose(cycles.curves.max("sample"), centre + turn / 18, atol=turn / 3600)


@pytest.mark.parametrize(
    ("case", "measure", "end", "right_deg", "curves"),
    [
        ("continuous-angles-as-one-cycle", "knee_angle_r", np.min, -59.0, 3),
        ("default-smoothing-flattens-peak", "knee_angle_r", np.min, -59.0, 1),
        ("visual3d-ascii", "curve", np.max, 63.0, 24),
        ("angle-wraps-at-180", "curve", np.mean, 178.0, 16),
        ("vicon-model-outputs", "LKneeAngles", np.max, 39.19, 1),
        ("c3d-angle-points", "LKneeAngles", np.max, 101.5, 1),  # of its one whole cycle, by ezc3d
    ],
)
def test_other_labs_angles_need_nothing_but_init(cases, tmp_path, case, measure, end, right_deg, curves):
    shutil.copytree(cases / case, tmp_path / "lab", ignore=shutil.ignore_patterns("study.yaml"))
    (tmp_path / "lab").chmod(0o755)
    [settings] = proposed(tmp_path / "lab").values()
    read = [
        cycles.assign_attrs(vars(each))
        for each, (cycles, _) in cut_all(tmp_path / "lab", **settings.model_dump()).items()
    ]
    aligned = process(from_datasets(read), Settings(**settings.model_dump())).stages["aligned"]
    values = aligned.measures[measure].values
    assert (len(values), end(values, axis=1).mean()) == (curves, pytest.approx(right_deg, abs=0.2))
    if case == "c3d-angle-points":
        [whole] = own_files.load_recordings(settings, tmp_path / "lab")[0].values()
        assert of(whole, measure).curves.max() == pytest.approx(102.6, abs=0.05)
    if case == "vicon-model-outputs":
        assert read[0].sampling_rate_hz == 120
    if case == "continuous-angles-as-one-cycle":
        assert 100 * values.argmin(axis=1) / (values.shape[1] - 1) == pytest.approx([72] * 3, abs=1)


def test_a_real_c3d_files_events_and_plates_agree(mirror):
    path = mirror / "fukuchi2018/WBDS42walkT03.c3d"
    marked, found = (cut(path, "L.Heel Y", cut={"method": way})[0] for way in ("auto", "period"))
    assert marked.cut_by == "events"
    assert abs(marked.sizes["trial"] - found.sizes["trial"]) <= 1
    heel_mm = time_normalize(marked.curves.values, 101).mean(axis=0)
    assert heel_mm[0] < heel_mm.min() + 0.1 * np.ptp(heel_mm)  # the heel is down


KNEES = {"knee_angle_r": "right", "knee_angle_l": "left"}
RUNNERS = {"files": "fukuchi2017_knee/RBDS{subject}run{condition}knee.mot", "columns": {"curve": list(KNEES)}}
FORCE = {"force": "fukuchi2017/RBDS{subject}run{condition}forces.txt", "force_rate_hz": 300}


@pytest.mark.slow
def test_real_knees_have_their_feets_strides_and_the_authors_curves(mirror, expected):
    sides = pd.read_csv(expected / "fukuchi2017_sides.csv", dtype=str)
    strides = sides.groupby(["subject", "condition", "side"]).size() - 1
    by_period, by_force = (cut_all(mirror, **RUNNERS, gait="running", cut=how) for how in ({}, FORCE))
    correlations, leads_s = [], []
    for each, (measure, side) in product(by_force, KNEES.items()):
        own, alone = (of(found[each][0], measure) for found in (by_force, by_period))
        for cycles in (own, alone):
            assert abs(cycles.sizes["trial"] - strides[each.subject, each.condition, side]) <= 2
            assert set(cycles.reason.values) <= {"", GAP}
        leads_s.append([min(start_s - alone.start_s.values, key=abs) for start_s in own.start_s.values[1:-1]])
        if len(whole := own.curves.values[own.reason == ""]):
            authors = pd.read_csv(mirror / f"fukuchi2017_curves/RBDS{each.subject}processed.txt", sep="\t")
            theirs = authors[f"{side[0].upper()}kneeAngZ{each.condition[1:]}"]
            correlations.append(np.corrcoef(time_normalize(whole, 101).mean(axis=0), theirs)[0, 1])
    assert (len(leads_s), len(correlations)) == (60, 57)  # three knees have a long gap in every cycle
    assert min(correlations) >= 0.98
    assert np.mean([np.std(each) for each in leads_s]) < 1 / 150  # a frame


def test_one_real_cycle_is_never_cut(mirror, tmp_path):
    authors = (
        pd.read_csv(mirror / "fukuchi2017_curves/RBDS001processed.txt", sep="\t").dropna(axis=1).filter(like="Ang")
    )
    for name, angle in authors.filter(regex="^R.*35").items():
        assert "cut_by" not in cut(save(tmp_path / f"{name}.csv", {"time": np.arange(101) / 70, name: angle}))[0].attrs


@pytest.mark.parametrize("model", [lambda k: k, lambda k: -k, lambda k: (370 - k) % 360 - 180, np.radians])
def test_a_stiff_knee_is_cut_a_quarter_after_its_peak_in_every_convention(tmp_path, model):
    made = walk()
    knee = 25 - 18 * np.sin(2 * np.pi * made.phase("right"))
    cycles, _ = cut(save(tmp_path / "a.csv", {"time": made.times_s, "knee_angle_r": model(knee)}))
    np.testing.assert_allclose(cycles.start_s, made.contacts_s("right")[:-1], atol=0.01)


def test_a_force_that_drops_by_about_360_is_no_angle():
    force_n = np.append(np.linspace(0, 330, 100), np.zeros(10))
    assert not wraps(force_n, 360, is_angle=False)


@pytest.mark.parametrize("clock", [lambda s: s.round(2), lambda s: (1000 * s).round(), lambda s: s + 1.7e9])
def test_a_long_table_of_several_subjects_is_cut_by_any_clock(tmp_path, clock):
    walks = {f"s{seed}": walk(rate_hz=150, seed=seed) for seed in (1, 2)}
    parts = [{"subject": name, "time": clock(each.times_s), "knee": each.knee("right")} for name, each in walks.items()]
    pd.concat(map(pd.DataFrame, parts)).to_csv(tmp_path / "a.csv", index=False)
    found = cut_all(tmp_path, **proposed(tmp_path)["waveforms"].model_dump())
    assert [each.subject for each in found] == list(walks)
    for each, (cycles, _) in found.items():
        assert_knee_cut_at(cycles, walks[each.subject], "right", within_s=0.04)
