"""What is stated or guessed about force is held against the forces, and `init` writes down only what it knows."""

import shutil

import numpy as np
import pytest

from gaitdrift.cli import main
from gaitdrift.errors import InputError
from gaitdrift.options.loading import load_study
from gaitdrift.studies.demo.walking import walking_trial
from lab_files import read, save, walking

FORCE_N = walking_trial(0, 1, 5, duration_s=12).force_n.round(1)
BELTS = {f"F{axis}{plate + 1}": FORCE_N[plate, at] for plate in (0, 1) for at, axis in enumerate("xyz")}
APART = {plate: {"vertical": f"Fy{plate}", "anteroposterior": f"Fx{plate}"} for plate in "12"}
TIME, FORE_AFT, VERTICAL, SIDEWAYS = walking()


@pytest.fixture
def belts(tmp_path):
    return save(tmp_path / "a.csv", BELTS)


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        ({"plates": {"1": {"vertical": ["Fy1", "Fy2"]}}}, "each carries a foot of its own"),
        ({"plates": {"1": {"vertical": "Fy1", "anteroposterior": "Fz1"}}}, '"Fx1" brakes and then propels'),
        ({"sampling_rate_hz": 1000}, "At 1000 Hz"),
        ({"sampling_rate_hz": 1000, "plates": APART}, "At 1000 Hz the contacts"),
        ({"sampling_rate_hz": 100}, "At 100 Hz the contacts"),
        ({"units": {"force": "lbf"}}, "Read in lbf"),
    ],
)
def test_a_setting_that_the_forces_contradict_is_noted(belts, stated, said):
    assert said in read("force", belts, **{"sampling_rate_hz": 300} | stated)[1]


def test_true_settings_get_no_note(belts):
    assert read("force", belts, sampling_rate_hz=300, plates=APART, units={"force": "N"})[1] == ""


def test_plates_under_one_foot_that_are_kept_apart_are_noted(tmp_path):
    path = save(tmp_path / "a.csv", {"time": TIME, "Fz1": 0.4 * VERTICAL, "Fz2": 0.6 * VERTICAL})
    assert "keeps them apart" in read("force", path, plates={each: {"vertical": f"Fz{each}"} for each in "12"})[1]
    assert read("force", path, plates={"1": {"vertical": ["Fz1", "Fz2"]}})[1] == ""


def test_a_minus_that_turns_the_load_negative_is_refused(belts):
    with pytest.raises(InputError, match="Remove the minus"):
        read("force", belts, sampling_rate_hz=300, plates={"1": {"vertical": "-Fy1"}})


@pytest.mark.parametrize("empty", [np.nan, 0])
@pytest.mark.parametrize("others", [{"Fy": FORE_AFT}, {"Fx": 2 * SIDEWAYS}, {"Fx": SIDEWAYS, "Fy": 3 * FORE_AFT}])
@pytest.mark.parametrize("plates", [{}, {"1": {"vertical": "Fz"}}])
def test_an_empty_vertical_column_is_named(tmp_path, empty, others, plates):
    path = save(tmp_path / "a.csv", {"time": TIME, **others, "Fz": empty + 0 * TIME})
    with pytest.raises(InputError, match=r'a\.csv: "Fz" holds no numbers'):
        read("force", path, plates=plates)


def test_an_empty_horizontal_column_does_no_harm(tmp_path):
    path = save(tmp_path / "a.csv", {"time": TIME, "Fx": 0 * TIME, "Fy": FORE_AFT, "Fz": VERTICAL})
    np.testing.assert_allclose(read("force", path)[0].force.sel(component="vertical")[0], VERTICAL)


def test_a_force_that_swings_about_zero_is_not_vertical_unless_it_has_a_floor(tmp_path):
    with pytest.raises(InputError, match="swings evenly about zero"):
        read("force", save(tmp_path / "a.csv", {"time": TIME, "Fy": FORE_AFT}))
    zeroed = read("force", save(tmp_path / "a.csv", {"time": TIME, "Fy": VERTICAL - 550}))[0]
    np.testing.assert_allclose(zeroed.force[0, 0], VERTICAL - 550)


def test_the_case_of_an_empty_column(cases):
    with pytest.raises(InputError, match=r'force\.csv: "Fz" holds no numbers'):
        read("force", cases / "empty-vertical-column/force.csv")


def checked_at_300_hz(folder, capsys):
    assert main(["init", str(folder)]) == 0
    assert load_study("analyze", folder / "study.yaml").datasets["force"].plates == {}
    with (folder / "study.yaml").open("a") as study:
        study.write("    sampling_rate_hz: 300\n")
    assert main(["check", str(folder / "study.yaml")]) == 0
    return capsys.readouterr().out


def test_without_a_rate_init_does_not_sum_the_belts(cases, tmp_path, capsys):
    shutil.copy(cases / "init-sums-belts-without-rate/s01.txt", tmp_path)
    printed = checked_at_300_hz(tmp_path, capsys)
    assert all(f"plate {plate}: 11 contacts of 0.6" in printed for plate in "12")


def test_the_real_walking_trials_keep_their_two_belts(mirror, tmp_path, capsys):
    for path in (mirror / "fukuchi2018").glob("*grf.txt"):
        shutil.copy(path, tmp_path)
    printed = checked_at_300_hz(tmp_path, capsys)
    assert printed.count("; floor") == 8
    assert "At 300 Hz" not in printed


PROSE = [
    "Notes, 12 March\n\nWe moved the sensor up, by 2 cm, after trial 3.\nThe left side, x, y and z, was taped again "
    "at 10:30, and then the belt ran at 1.2 m/s.\nSubject 4, who came late, walked for 5 minutes only.\n",
    "Protocol\n" + "".join(f"{n}, {step}\n" for n, step in enumerate(2 * ["Zero the plates and wait"], 1)),
    "Step\tWhat to do\n1\tZero both plates while nobody stands there\n2\tWeigh the subject without shoes\n"
    "3\tFix each marker with tape\n4\tStart the belts slowly\n5\tRecord thirty seconds\n6\tSave under a new name\n",
    "x,y,z\n0.4,0.6,0.04\n",
]


@pytest.mark.parametrize("text", [*PROSE, None])
def test_notes_are_no_recording(tmp_path, capsys, request, text):
    text = text or (request.getfixturevalue("cases") / "notes-taken-for-a-recording/notes.txt").read_text()
    save(tmp_path / "notes.txt", text)
    save(tmp_path / "s01.csv", {"time": TIME, "Fz": VERTICAL})
    assert main(["init", str(tmp_path)]) == 0
    assert "Not taken for recordings: notes.txt" in capsys.readouterr().out
