"""Blocks of every kind of recording, by markers, by seconds and from a sheet."""

import numpy as np
import pandas as pd
import pytest

from angle_files import walk, write_mot, write_vicon
from c3d_files import write_points
from gaitdrift.errors import InputError
from gaitdrift.io import window
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.preview.stages import stages_of
from gaitdrift.sources import own_files
from lab_files import save, strides, study_file, trunk, walking
from running import datasets_of, snakemake_here

MARKED = {"warm": ["Go", "Halt"], "test": ["T on", "T off"]}
TIMES_S = {"Go": 2, "Halt": 14, "T on": 16, "T off": 29}


def listed(folder, **settings):
    return datasets_of("analyze", folder / "out", study=study_file(folder, **settings))["lab"]


def spans(dataset):
    blocks = {each.label: reading.facts["block"] for each, reading in dataset.recordings.items()}
    return {label: (block["start_s"], block["end_s"]) for label, block in blocks.items()}


def write_events(path, markers=TIMES_S, more=()):
    rows = [(stride + at, label) for stride in range(30) for label, at in (("RHS", 0.1), ("LHS", 0.6))]
    rows += [(time_s, label) for label, time_s in (*markers.items(), *more)]
    save(path, pd.DataFrame(rows, columns=["onset", "value"]).to_csv(index=False))


def markers_at(times_s):
    cells = np.full(len(times_s), "", dtype=object)
    cells[np.searchsorted(times_s, np.array(list(TIMES_S.values())) - 1e-9)] = list(TIMES_S)
    return cells


def table_of(kind):
    """Thirty seconds of one kind, with its times first."""
    if kind == "force":
        time, _, vertical, _ = walking(30)
        return {"time": time, "Fz1": vertical, "Fz2": walking(30, shift=0.5)[2]}
    if kind == "accelerometer":
        return dict(zip(("time", "acc_vertical", "acc_ml", "acc_ap"), trunk(30), strict=True))
    if kind == "waveforms":
        made = walk(30)
        return {"time": made.times_s, "knee_angle_r": made.knee("right")}
    stride_s, length_m = strides(28)
    starts_s = np.cumsum(stride_s) - stride_s
    return {"time": starts_s, "stride_time": stride_s, "stride_length": length_m}


@pytest.mark.parametrize("kind", ["force", "accelerometer", "waveforms", "strides", "measures"])
def test_a_marker_column_cuts_any_kind_and_its_cycles_keep_the_files_clock(tmp_path, kind, monkeypatch):
    table = table_of(kind)
    save(tmp_path / "s1.csv", table | {"marker": markers_at(table["time"])})
    dataset = listed(tmp_path, kind=kind, files="{subject}.csv", blocks=MARKED)
    found, step_s = spans(dataset), np.diff(table["time"]).max()
    assert dataset.has_blocks
    assert list(found) == ["s1 / warm", "s1 / test"]
    np.testing.assert_allclose(np.ravel(list(found.values())), list(TIMES_S.values()), atol=step_s)

    reads, read = [], window.read_recording
    monkeypatch.setattr(window, "_held", {})
    monkeypatch.setattr(window, "read_recording", lambda *given: reads.append(given) or read(*given))
    for reading in dataset.recordings.values():
        own_files.read(dataset, reading)
    assert len(reads) == 1

    out = run_until_cycles(tmp_path)
    for name, (start_s, end_s) in zip(MARKED, found.values(), strict=True):
        cycles = read_artifact(out / f"lab/measures/s1_{name}.nc")
        times_s = cycles.time_s.values[cycles.accepted.values]
        assert cycles.block_start_s == start_s
        assert start_s <= times_s.min() < start_s + 3.5
        assert end_s - 3.5 < times_s.max() <= end_s


def run_until_cycles(folder):
    datasets = datasets_of("analyze", folder / "out", study=folder / "study.yaml")
    makers = {"force": "gather_stances", "accelerometer": "find_contacts", "waveforms": "align_waveforms"}
    makers |= {"strides": "measure_strides", "measures": "read_measures"}
    snakemake_here(datasets, "--until", makers[datasets["lab"].kind])
    return datasets.out


def test_the_events_of_a_cropped_c3d_file_mark_blocks(tmp_path):
    made = walk(30, start_s=10)
    events = [("General", label, 10 + time_s) for label, time_s in TIMES_S.items()]
    write_points(tmp_path / "s1.c3d", {"RKneeAngles": np.tile(made.knee("right"), (3, 1))}, 100, 1001, events)
    settings = {"kind": "waveforms", "files": "{subject}.c3d", "columns": {"curve": "RKneeAngles X"}}
    np.testing.assert_allclose(list(spans(listed(tmp_path, blocks=MARKED, **settings)).values()), [(2, 14), (16, 29)])


@pytest.mark.parametrize("kind", ["force", "waveforms", "events"])
def test_the_events_of_a_vicon_export_mark_blocks(tmp_path, kind):
    path = write_vicon(tmp_path / "s1.csv", walk(30, start_s=10), belts=True)
    markers = "".join(f"Ann,General,{label},{10 + time_s},\n" for label, time_s in TIMES_S.items())
    save(path, path.read_text(encoding="utf-8-sig").replace("Description\n", f"Description\n{markers}"))
    columns = {"curve": "RKneeAngles X"} if kind == "waveforms" else {}
    found = spans(listed(tmp_path, kind=kind, files="{subject}.csv", blocks=MARKED, columns=columns))
    np.testing.assert_allclose(np.ravel(list(found.values())) - 10 * (kind == "events"), list(TIMES_S.values()))


def test_the_contacts_of_a_whole_files_force_cut_each_block_of_its_angles(tmp_path):
    made = walk(30)
    write_mot(tmp_path / "s1_shod.mot", made.times_s, knee_angle_r=made.knee("right"))
    times_s = np.arange(6000) / 200
    forces_n = {f"Fz{plate}": made.force_n(side, times_s) for plate, side in enumerate(("left", "right"), 1)}
    save(tmp_path / "s1_shod.csv", {"time": times_s} | forces_n)
    settings = {"cut": {"force": "{subject}_{condition}.csv"}, "blocks": {"a": [0, 14], "b": [16, None]}}
    dataset = listed(tmp_path, kind="waveforms", files="{subject}_{condition}.mot", **settings)
    cycles = stages_of(dataset, list(dataset.recordings)[1])[0]["measures"]
    contacts_s = made.contacts_s("right")
    np.testing.assert_allclose(cycles.start_s, contacts_s[(contacts_s > 16) & (contacts_s < 28)], atol=0.02)


def test_a_label_on_every_row_marks_its_block(tmp_path):
    table = table_of("measures")
    save(tmp_path / "s1.csv", table | {"phase": ["tied"] * 10 + ["split"] * 18})
    blocks = {name: [name, name] for name in ("tied", "split")}
    dataset = listed(tmp_path, kind="measures", files="{subject}.csv", blocks=blocks)
    assert [own_files.read(dataset, each)[0].sizes["cycle"] for each in dataset.recordings.values()] == [10, 18]


def test_a_table_of_strides_is_cut_by_its_own_clock_across_a_pause(tmp_path):
    stride_s, _ = strides(60)
    stride_s[30:] += 0.5  # no outliers, since the block is another
    starts_s = 100 + np.cumsum(stride_s) - stride_s + 200 * (np.arange(60) >= 30)
    save(tmp_path / "s1.csv", {"time": starts_s, "stride_time": stride_s})
    settings = {"blocks": {"a": [90, 200], "b": [300, None]}, "stride_outliers": {"remove": True}}
    dataset = listed(tmp_path, kind="strides", files="{subject}.csv", **settings)
    found = [own_files.read(dataset, each)[0].ST for each in dataset.recordings.values()]
    np.testing.assert_allclose(found, stride_s.reshape(2, 30))


@pytest.mark.parametrize(
    ("sheet", "settings"),
    [
        ("file,subject,block,block_start,block_end\na.csv,a,warm,2,14\na.csv,a,test,0:16,T off\nb.csv,b,test,1,9", {}),
        ("file,subject,condition,start_s,end_s\na.csv,a,warm,2,14\na.csv,a,test,16,29\nb.csv,b,test,1,9", {}),
        (
            "file,subject,w0,w1,t0,t1\na.csv,a,2,14,16,29\nb.csv,b,,,1,9",
            {"blocks": {"warm": ["w0", "w1"], "test": ["t0", "t1"]}},
        ),
    ],
)
def test_a_sheet_gives_each_recording_its_own_times(tmp_path, sheet, settings):
    for name in "ab":
        write_events(tmp_path / f"{name}.csv")
    save(tmp_path / "sheet.csv", sheet)
    dataset = listed(tmp_path, kind="events", sheet="sheet.csv", **settings)
    assert spans(dataset) == {"a / warm": (2, 14), "a / test": (16, 29), "b / test": (1, 9)}
    assert dataset.settings.conditions == ["warm", "test"]
    assert [(each.facts["period"], each.facts["start_s"]) for each in dataset.recordings.values()] == [
        (1, 0),
        (2, 0),
        (2, 0),
    ]


def test_a_missing_or_doubled_marker_costs_its_block_and_the_order_follows_the_clock(tmp_path):
    write_events(tmp_path / "a.csv", {"T on": 1, "T off": 9, "Go": 10, "Halt": 20})
    write_events(tmp_path / "b.csv", {label: at for label, at in TIMES_S.items() if label != "Halt"})
    write_events(tmp_path / "c.csv", more=[("T on", 18)])
    found = listed(tmp_path, kind="events", files="{subject}.csv", blocks=MARKED).recordings
    periods = {each.label: reading.facts["period"] for each, reading in found.items()}
    assert periods == {"a / warm": 2, "a / test": 1, "b / test": 2, "c / warm": 1}
    assert [note for reading in found.values() for note in reading.facts.get("notes", [])] == [
        'The block "warm" of b.csv was left out, because the marker "Halt" is missing.',
        'The block "test" of c.csv was left out, because the marker "T on" occurs 2 times (at 16 s, 18 s).',
    ]


def test_blocks_are_a_second_factor_beside_a_files_own_condition(tmp_path):
    for name in ("a_shod", "a_bare"):
        write_events(tmp_path / f"{name}.csv")
    settings = {"blocks": MARKED, "baseline": "warm", "exclude": ["a/shod_test"]}
    dataset = listed(tmp_path, kind="events", files="{subject}_{condition}.csv", **settings)
    assert dataset.settings.conditions == ["bare_warm", "bare_test", "shod_warm"]
    first = next(iter(dataset.recordings.values())).facts
    assert first["factors"] == {"condition": "bare", "block": "warm"}
    assert not {"period", "start_s"} & first.keys()  # nothing says which file came first


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"blocks": {"a": [0, 15], "b": ["Halt", None]}}, '"b" starts at 14 s, but "a" ends at 15 s'),
        ({"blocks": {"a": ["Go", "Hallt"]}}, 'no recording has the marker "Hallt".*Did you mean "Halt"'),
        ({"blocks": {"a": ["Halt", "Go"]}}, "does not come after its start"),
        ({"blocks": {"a": [9, 3]}}, "it ends at 3 s, but starts at 9 s"),
        ({"blocks": MARKED, "baseline": "worm"}, 'baseline: there is no block or condition "worm".*"warm"'),
    ],
)
def test_blocks_that_make_no_sense_are_refused(tmp_path, settings, said):
    write_events(tmp_path / "a.csv")
    with pytest.raises(InputError, match=said):
        listed(tmp_path, kind="events", files="{subject}.csv", **settings)
