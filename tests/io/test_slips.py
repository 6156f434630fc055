"""Slips of the hand in a user's tables give the right value, a note, or an error that names the cell."""

import re

import numpy as np
import pandas as pd
import pytest

from gaitdrift.cli import main
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io.readers.subjects import read_subjects
from gaitdrift.options.settings import Settings
from gaitdrift.sources import own_files
from lab_files import curve, read, save, strides, study_file

CONTACTS_S = np.random.default_rng(0).normal(0.55, 0.01, 40).cumsum().round(4)
FEET = ["left", "right"] * 20
FULL_WIDTH = {code: code + 0xFEE0 for code in range(33, 127)}


def contacts(folder, first_time=CONTACTS_S[0], first_side="left", **options):
    columns = {"heel_strike": [first_time, *CONTACTS_S[1:]], "side": [first_side, *FEET[1:]]}
    return read("strides", save(folder / "a.csv", columns), **options)


def listed(folder, **settings):
    dataset = Dataset("lab", Settings.model_validate(settings), folder, folder)
    own_files.describe(dataset)
    return dataset


@pytest.mark.parametrize("cell", ["about 0.55", "unclear", "0.55?"])
def test_a_spoilt_first_row_is_not_taken_for_the_header(tmp_path, cell):
    with pytest.raises(InputError, match=f'line 2: .*"{re.escape(cell)}'):
        contacts(tmp_path, cell)


def test_a_spoilt_first_row_of_a_single_column(tmp_path):
    with pytest.raises(InputError, match=r'line 2: "about 1\.1"'):
        read("strides", save(tmp_path / "a.csv", {"ST": ["about 1.1", *strides()[0]]}))


def test_full_width_digits_are_digits(tmp_path):
    recording, _ = contacts(tmp_path, str(CONTACTS_S[0]).translate(FULL_WIDTH))
    np.testing.assert_allclose(recording.ST, np.diff(CONTACTS_S[::2]))


def test_a_contact_without_a_time_is_named(tmp_path):
    recording, notes = contacts(tmp_path, None)
    np.testing.assert_allclose(recording.ST, [np.nan, *np.diff(CONTACTS_S[2::2])])
    assert "no time for 1 contact, the first at line 2" in notes


def test_a_stray_side_is_named(tmp_path):
    with pytest.raises(InputError, match='line 2: "side" is "lfet", which is neither left nor right'):
        contacts(tmp_path, first_side="lfet")
    one_foot = {"heel_strike": CONTACTS_S[::2], "side": ["x", *["left"] * 19]}
    with pytest.raises(InputError, match='line 2: "side" is "x"'):
        read("strides", save(tmp_path / "a.csv", one_foot))
    _, notes = read("measures", save(tmp_path / "b.csv", {"peak": strides(40)[0], "side": ["lfet", *FEET[1:]]}))
    assert '"lfet" at line 2' in notes


@pytest.mark.parametrize("cell", ["", "?"])
def test_a_first_contact_without_a_side(tmp_path, cell):
    recording, notes = contacts(tmp_path, first_side=cell, stride_side="right")
    np.testing.assert_allclose(recording.ST, np.diff(CONTACTS_S[1::2]))
    assert "names no foot in 1 row, the first at line 2" in notes


def test_three_spellings_of_one_label(tmp_path):
    spellings = ["SLOW", "slow.", "slow".translate(FULL_WIDTH), *["slow"] * 27]
    save(tmp_path / "a.csv", {"subject": ["s1"] * 30, "condition": spellings, "peak": strides(30)[0]})
    dataset = listed(tmp_path, kind="measures", files="a.csv")
    ((recording, reading),) = dataset.recordings.items()
    found, notes = own_files.read(dataset, reading)
    assert (recording.condition, found.sizes["cycle"]) == ("slow", 30)
    assert " ".join(notes).count('was read as "slow"') == 3


def test_cells_may_repeat_the_unit_of_their_heading(tmp_path):
    columns = {"time_s": [f"{each} s" for each in CONTACTS_S], "Contact Time (s)": strides(40)[0] / 4}
    recording, _ = read("measures", save(tmp_path / "a.csv", columns))
    np.testing.assert_allclose(recording.time_s, CONTACTS_S)
    np.testing.assert_allclose(recording.contact_time_s, strides(40)[0] / 4)
    columns["time_s"][3] = "2200 ms"
    with pytest.raises(InputError, match='line 5: in "time_s", "2200 ms" is not a number'):
        read("measures", save(tmp_path / "b.csv", columns))


@pytest.mark.parametrize("kind", ["strides", "waveforms"])
@pytest.mark.parametrize("starts", [(0, 600.5), ("10:00:00", "10:10:00.5")])
@pytest.mark.parametrize("files", ["all.csv", "data/{subject}_{condition}.csv"])
def test_the_start_of_each_recording_in_its_table(tmp_path, kind, starts, files):
    names = ["ST"] if kind == "strides" else [f"t{n}" for n in range(30)]
    rows = [
        [subject, condition, start, *([value] if kind == "strides" else curve(30) + value)]
        for subject, order in (("a", "xy"), ("b", "yx"))
        for condition, start in zip(order, starts, strict=True)
        for value in strides(30)[0]
    ]
    table = pd.DataFrame(rows, columns=["subject", "condition", "start_s", *names])
    save(tmp_path / "all.csv", table.to_csv(index=False))
    for (subject, condition), own in table.groupby(["subject", "condition"]):
        save(tmp_path / f"data/{subject}_{condition}.csv", own.iloc[:, 2:].to_csv(index=False))
    dataset = listed(tmp_path, kind=kind, files=files)
    found = {each.name: reading.facts["start_s"] for each, reading in dataset.recordings.items()}
    assert found == {"a_x": 0, "a_y": 600.5, "b_x": 600.5, "b_y": 0}
    assert "start_s" not in " ".join(own_files.read(dataset, next(iter(dataset.recordings.values())))[1])


def test_each_stride_s_own_start_is_not_the_recording_s(tmp_path):
    save(tmp_path / "a.csv", {"start_s": strides()[0].cumsum(), "ST": strides()[0]})
    (reading,) = listed(tmp_path, kind="strides", files="a.csv").recordings.values()
    assert "start_s" not in reading.facts


def test_check_refuses_the_curve_names_that_a_run_refuses(tmp_path, capsys):
    save(tmp_path / "a.csv", {"percent": np.arange(101), "knee": curve(101), "node": curve(101, 30)})
    study = study_file(tmp_path, kind="waveforms", files="a.csv", columns={"curve": ["knee", "node"]})
    assert main(["check", str(study)]) == 1
    assert 'a curve cannot be called "node"' in capsys.readouterr().out


def test_a_group_called_patient_is_not_the_header(tmp_path):
    save(tmp_path / "a.csv", {"name": ["s1", "s2"], "group": ["patient", "control"], "mass_kg": ["61.5 kg", None]})
    found = read_subjects(tmp_path / "a.csv", Settings())[0]
    assert (found["s1"]["group"], found["s1"]["mass_kg"]) == ("patient", 61.5)
    assert found["s2"]["notes"] == ['a.csv: "mass_kg" has no value at line 3.']
