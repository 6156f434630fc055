"""Tables with a row a cycle and a column a measure."""

import numpy as np
import pandas as pd
import pytest

from gaitdrift.commands.proposing.kinds import guess_kind
from gaitdrift.errors import InputError
from gaitdrift.io.formats.grid import GridTable
from gaitdrift.io.window import windowed
from gaitdrift.options.settings import Settings
from gaitdrift.sources.own_files import load_recordings
from lab_files import read, save, text_of

PEAK = np.random.default_rng(0).normal(2.5, 0.05, 60).round(4)
TIME_S = np.arange(60) * 0.75


def load(folder, files, **options):
    found = load_recordings(Settings.model_validate({"kind": "measures", "files": files, **options}), folder)[0]
    return {each.name: recording for each, recording in found.items()}


def visual3d(path, columns, padded=True):
    """`columns` has the values of each file, signal, type, folder and component."""
    rows = [["ITEM" * (at == 4), *(key[at] for key in columns)] for at in range(5)]
    for item in range(max(map(len, columns.values()))):
        rows.append([item + 1, *(own[item] if item < len(own) else None for own in columns.values())])
    text = text_of(rows, "\t")
    return save(path, text if padded else "\n".join(line.rstrip("\t") for line in text.splitlines()))


def metric(file, name, part="X", folder="PROCESSED"):
    return f"C:\\Data\\s01\\{file}.c3d", name, "METRIC", folder, part


@pytest.mark.parametrize("padded", [True, False])
def test_visual3d_s_metrics(tmp_path, padded):
    columns = {
        metric("walk1", "Peak"): PEAK[:3],
        metric("walk1", "Peak_MEAN"): [2.5],
        metric("walk1", "Knee", "X"): PEAK[10:12],
        metric("walk1", "Knee", "Y"): PEAK[12:14],
        ("C:\\Data\\s01\\walk1.c3d", "RHS", "EVENT_LABEL", "ORIGINAL", "X"): TIME_S[:4],
        metric("walk2", "Peak"): PEAK[3:5],
        ("GLOBAL", "Peak", "METRIC", "PROCESSED", "X"): PEAK[:5],
        metric("walk2", "Knee", "X"): PEAK[14:15],
    }
    path = visual3d(tmp_path / "s01.txt", columns, padded)
    [found] = load(tmp_path, "{subject}.txt").values()
    assert list(found.data_vars) == ["Peak", "Knee_X", "Knee_Y"]
    assert found.trial.values.tolist() == ["walk1"] * 3 + ["walk2"] * 2
    np.testing.assert_array_equal(found.Peak, PEAK[:5])
    np.testing.assert_array_equal(found.Knee_X, [*PEAK[10:12], np.nan, PEAK[14], np.nan])
    assert guess_kind(path).kind == "measures"


def test_visual3d_s_files_give_conditions_and_long_trials(tmp_path):
    files = {"slow_01": PEAK[:20], "slow_02": PEAK[20:35], "fast_01": PEAK[35:]}
    visual3d(tmp_path / "s01.txt", {metric(file, "Peak"): own for file, own in files.items()})
    found = load(tmp_path, "{subject}.txt")
    assert [name.split("_")[1] for name in found] == ["fast", "slow", "slow"]
    np.testing.assert_array_equal(np.concatenate([each.Peak for each in found.values()]), np.roll(PEAK, 25))


def test_visual3d_s_files_of_two_folders_are_refused(tmp_path):
    columns = {(f"C:\\{each}\\walk1.c3d", "Peak", "METRIC", "PROCESSED", "X"): PEAK for each in ("s01", "s02")}
    with pytest.raises(InputError, match="several folders"):
        read("measures", visual3d(tmp_path / "a.txt", columns))


def test_a_study_in_one_file_is_not_parsed_for_each_recording(tmp_path, monkeypatch):
    passes, parts = [], GridTable._parts
    monkeypatch.setattr(GridTable, "_parts", lambda *given, **named: passes.append(1) or parts(*given, **named))
    counts = []
    for subjects in (3, 20):
        table = pd.DataFrame({"subject": np.repeat([f"s{n}" for n in range(subjects)], 60 // subjects), "peak": PEAK})
        table.to_csv(tmp_path / f"{subjects}.csv", index=False)
        found = load(tmp_path, f"{subjects}.csv")
        np.testing.assert_array_equal(np.concatenate([each.peak for each in found.values()]), PEAK)
        counts.append(len(passes) - sum(counts))
    assert counts[0] == counts[1]


def test_odd_headings(tmp_path):
    headings = ["Peak (N)", "Peak (BW)", "Stance %", "Stance (s)", "1st peak", "Knie (°)", "node", "a/b", "Unnamed: 0"]
    late = {"late": [None] * 55 + list(PEAK[:5]), "Step No.": range(60)}
    recording, _ = read("measures", save(tmp_path / "a.csv", dict.fromkeys(headings, PEAK) | late))
    assert {name: each.units for name, each in recording.data_vars.items()} == {
        **{"Peak_N": "N", "Peak_BW": "BW", "Stance_percent": "%", "Stance_s": "s", "1st_peak": "1", "Knie": "deg"},
        **{"node_value": "1", "a_b": "1", "late": "1"},
    }


CLOCKS = {
    "ms in the heading": ({"Time (ms)": 1000 * TIME_S}, {}),
    "ms in the study file": ({"time": 1000 * TIME_S}, {"units": {"time": "ms"}}),
    "Unix ms": ({"timestamp": [f"{1.7e12 + 1000 * each:.0f}" for each in TIME_S]}, {}),
    "frames": ({"HS": 200 * TIME_S}, {"columns": {"time": "HS"}, "units": {"time": "frames"}, "sampling_rate_hz": 200}),
    "past midnight": ({"time": list(pd.date_range("2020-01-01 23:59:40", periods=60, freq="750ms").astype(str))}, {}),
}


@pytest.mark.parametrize(("clock", "options"), CLOCKS.values(), ids=CLOCKS)
def test_time_and_a_window(tmp_path, clock, options):
    recording, _ = read("measures", save(tmp_path / "a.csv", clock | {"peak": PEAK}), **options)
    np.testing.assert_allclose(recording.time_s, TIME_S, atol=1e-6)
    np.testing.assert_array_equal(windowed(recording, [14.9, 29.9], "a.csv").peak, PEAK[20:40])
    assert list(recording.data_vars) == ["peak"]


def test_a_bare_time_in_large_steps_needs_its_unit(tmp_path):
    with pytest.raises(InputError, match=r"rises by 750 from row to row.*units\.time"):
        read("measures", save(tmp_path / "a.csv", {"time": 1000 * TIME_S, "peak": PEAK}))


@pytest.mark.parametrize("steps", [2, 3])
def test_short_passes_with_a_clock_each_stay_in_their_order(tmp_path, steps):
    times_s = np.resize(0.4 + TIME_S[:steps], 60) + np.random.default_rng(0).uniform(0, 0.1, 60)
    recording, _ = read("measures", save(tmp_path / "a.csv", {"time": times_s, "peak": PEAK}))
    assert recording.trial.values.astype(int).tolist() == (np.arange(60) // steps + 1).tolist()


def test_shuffled_rows_are_one_trial(tmp_path):
    recording, notes = read("measures", save(tmp_path / "a.csv", {"time": TIME_S[np.argsort(PEAK)], "peak": PEAK}))
    assert "trial" not in recording.coords
    assert 'put in the order of "time"' in notes


def test_a_time_of_pre_and_post_is_a_factor(tmp_path):
    save(tmp_path / "a.csv", {"subject": ["s1"] * 60, "time": ["pre"] * 30 + ["post"] * 30, "peak": PEAK})
    np.testing.assert_array_equal(load(tmp_path, "a.csv", design={"factors": ["time"]})["s1_post"].peak, PEAK[30:])
    with pytest.raises(InputError, match=r'"time" \(pre, post\) is not used'):
        load(tmp_path, "a.csv")


def test_columns_choose_rename_and_drop(tmp_path):
    path = save(tmp_path / "a.csv", {"Fz max": PEAK, "speed": PEAK + 1, "rate": PEAK + 2})
    np.testing.assert_allclose(read("measures", path, columns={"top": "Fz max", "r": 3})[0].r, PEAK + 2)
    assert list(read("measures", path, columns={"speed": "none"})[0].data_vars) == ["Fz_max", "rate"]
    with pytest.raises(InputError, match='"start_s" describes a cycle'):
        read("measures", path, columns={"start_s": "rate"})


def test_conditions_inside_a_file_that_is_named_for_one_are_refused(tmp_path):
    save(tmp_path / "s1_pre.csv", {"condition": ["slow"] * 30 + ["fast"] * 30, "peak": PEAK})
    with pytest.raises(InputError, match="listed as one condition"):
        load(tmp_path, "{subject}_{condition}.csv")
