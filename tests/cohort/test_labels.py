"""How a study's files become a design, and `window_s`."""

import numpy as np
import pytest

from gaitdrift.commands.check import check_dataset
from gaitdrift.engine.config.study import defaults, merged
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io import own_files
from gaitdrift.io.forms import force_dataset, recorded_dataset, strides_of
from gaitdrift.io.window import windowed

CELLS = [(subject, shoe, speed) for subject in ("p1", "p2", "p3") for shoe in ("A", "B") for speed in ("slow", "fast")]


@pytest.fixture
def lab(tmp_path):
    for cell in CELLS:
        (tmp_path / f"{'_'.join(cell)}.csv").write_text("stride_time\n" + "1.0\n1.1\n1.05\n" * 10)
    rows = "".join(f"{'_'.join(cell)}.csv,{','.join(cell)},{n}\n" for n, cell in enumerate(CELLS))
    (tmp_path / "sheet.txt").write_text(f"file,subject,shoe,condition,trial\n{rows}")
    rows = "".join(f"{','.join(cell)},0.5,1.5,2.5,1.5,0.5\n" for cell in CELLS)
    (tmp_path / "curves.txt").write_text(f"subject,shoe,condition,0,1,2,3,4\n{rows}")
    (tmp_path / "who.csv").write_text("subject,mass_kg,group,age,sex\np1,70,old,71,f\np2,80,old,66,m\np3,,young,20,f\n")

    def dataset(**settings):
        return Dataset("lab", merged(defaults(), {"kind": "strides"}, settings), tmp_path, tmp_path)

    return dataset


def checked(dataset):
    _, findings = check_dataset(dataset)
    return "\n".join([findings.design, *findings.errors, *findings.remarks])


def test_a_patterns_names_are_factors_and_the_subjects_table_adds_more(lab):
    settings = {"files": "{subject}_{shoe}_{speed}.csv", "subjects": "who.csv", "speed_m_s": {"slow": 1, "fast": 2}}
    assert checked(lab(**settings, design={"covariates": ["age"]})).startswith(
        "3 subjects; shoe within subjects (A, B); speed within subjects (slow, fast); "
        "group between subjects (old, young); adjusted for age"
    )
    own_files.describe(dataset := lab(**settings))
    assert dataset.settings["conditions"] == ["A_slow", "B_slow", "A_fast", "B_fast"]
    assert [each.facts.get("mass_kg") for each in dataset.recordings.values()][::4] == [70, 80, None]
    assert "shoe is not among design.factors" in checked(lab(**settings, design={"factors": ["speed", "sex"]}))
    assert 'Did you mean "age"' in checked(lab(**settings, design={"covariates": ["aeg"]}))
    assert 'sex of p1 is "f", no number' in checked(lab(**settings, design={"covariates": ["sex"]}))
    assert 'no row of "p1_A"' in checked(lab(files="{subject}_{condition}w.csv", subjects="who.csv"))
    assert 'Did you mean "subject"' in checked(lab(files="{subjet}_{shoe}_{speed}.csv"))


@pytest.mark.parametrize("settings", [{"sheet": "sheet.txt"}, {"kind": "waveforms", "files": "curves.txt"}])
def test_a_column_of_labels_is_a_factor_or_an_error(lab, settings):
    assert '"shoe" (A, B) is not used' in checked(lab(**settings))
    found = checked(lab(**settings, design={"factors": ["condition", "shoe"]}))
    assert found.startswith("3 subjects; condition within subjects (fast, slow); shoe within subjects (A, B)")
    assert "A, B are taken as trials" in checked(lab(**settings, design={"factors": ["condition"]}))


def test_a_window_keeps_its_part_of_any_recording():
    force = windowed(force_dataset(np.zeros((1, 1, 1000)), ["1"], ["vertical"], 100), [2, 5], "f")
    assert (force.time[0], force.sizes["time"]) == (2, 300)
    strides = strides_of({"ST": np.r_[[1.0] * 10, [2.0] * 10]})
    assert windowed(strides, [10, None], "f").ST.values.tolist() == [2] * 10
    with pytest.raises(InputError, match="leaves nothing"):
        windowed(strides, [60, None], "f")
    with pytest.raises(InputError, match="no times in seconds"):
        windowed(recorded_dataset(np.ones((2, 5)), "ab", "deg"), [1, None], "f")
