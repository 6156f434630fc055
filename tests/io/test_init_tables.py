"""`init` on tables with a row a cycle, on tables of subjects, and on files that state when they were recorded."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from gaitdrift.cli import main
from gaitdrift.engine.dataset import Dataset
from gaitdrift.io.readers.subjects import read_subjects
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.sources import own_files
from lab_files import curve, save, strides, text_of, walking

ROWS = 40
COUNT = np.arange(ROWS) + 1
ST, SL = strides(ROWS)


def scatter(mean, seed=0):
    return np.random.default_rng([seed, round(mean)]).normal(mean, 0.03 * mean, ROWS).round(3)


def kinds_in(folder, *flags):
    assert main(["init", str(folder), *flags]) == 0
    return [each.kind for each in load_study("analyze", folder / "study.yaml").datasets.values()]


MEASURES = {
    "forces in newtons": {"peak_vGRF (N)": scatter(900), "braking_peak (N)": scatter(150), "contact": scatter(1)},
    "times of contacts": {"time": (ST / 2).cumsum(), "peak force": scatter(900), "loading rate": scatter(70)},
    "named like plates": {"step": COUNT, "Fz1": scatter(900), "Fz2": scatter(700)},
    "a smooth adaptation": {"stride": COUNT, "difference": np.exp(-COUNT / 15).round(3)},
    "traits on every row": {"age": [30] * ROWS, "mass": [70] * ROWS, "height": scatter(2), "side": ["L", "R"] * 20},
    "our own": {"subject": ["a"] * ROWS, "accepted": ["True"] * ROWS, "time_s": ST.cumsum(), "stride_time_s": ST},
}


@pytest.mark.parametrize("table", MEASURES)
def test_a_row_a_cycle_is_proposed_as_measures(tmp_path, table):
    save(tmp_path / "s01.csv", MEASURES[table])
    assert kinds_in(tmp_path) == ["measures"]


def test_the_measures_that_strides_would_ignore_are_named(tmp_path, capsys):
    columns = {"stride": COUNT, "stride_time": ST, "stride_length": SL, "knee_rom": scatter(60), "belt": [1.2] * ROWS}
    save(tmp_path / "s01.csv", columns)
    assert kinds_in(tmp_path) == ["strides"]
    assert "does not read knee_rom. " in capsys.readouterr().out
    (tmp_path / "study.yaml").unlink()
    assert kinds_in(tmp_path, "--kind", "measures") == ["measures"]


@pytest.mark.parametrize(
    "labels",
    [{"ID": [f"P{n}" for n in COUNT]}, {"leg": ["L", "R"] * 20}, {"subject": COUNT, "condition": ["PD", "HC"] * 20}],
)
def test_a_table_of_subjects_is_no_dataset(tmp_path, capsys, labels):
    save(tmp_path / "info.csv", labels | {"age": scatter(40), "height": scatter(170), "Weight (kg)": scatter(70)})
    save(tmp_path / "walk.csv", {"ST": ST})
    assert kinds_in(tmp_path) == ["strides"]
    assert "Not taken for recordings: info.csv" in capsys.readouterr().out


def test_the_real_tables_of_subjects_are_no_datasets(mirror, tmp_path):
    for path in mirror.glob("fukuchi*/*info.xlsx"):
        shutil.copy(path, tmp_path)
    save(tmp_path / "walk.csv", {"ST": ST})
    assert kinds_in(tmp_path) == ["strides"]


def test_the_runners_table_with_a_row_a_file_gives_their_masses(mirror, tmp_path):
    for name in ("RBDSinfo.xlsx", "RBDS001runT25forces.txt", "RBDS001runT35forces.txt", "RBDS012runT25forces.txt"):
        shutil.copy(mirror / "fukuchi2017" / name, tmp_path)
    main(["init", str(tmp_path)])
    (settings,) = load_study("analyze", tmp_path / "study.yaml").datasets.values()
    assert settings.gait == "running"  # though the files do not give their rate
    found = own_files.readings(Dataset("", settings, tmp_path, tmp_path))
    masses_kg = pd.read_excel(tmp_path / "RBDSinfo.xlsx", sheet_name=3).groupby("Subject").Mass.first()
    assert [reading.facts["mass_kg"] for reading in found.values()] == masses_kg[[1, 1, 12]].tolist()


def test_rows_of_one_subject_must_agree(tmp_path):
    save(tmp_path / "info.csv", {"subject": [1, 1, 2, 2], "mass_kg": [70, 70, 60, 65]})
    with pytest.raises(ValueError, match=r'"2" gives mass_kg as 65.0, not 60.0'):
        read_subjects(tmp_path / "info.csv", Settings())


def test_curves_beside_traits_are_still_curves(tmp_path):
    rows = [[n, 20 + n, 60 + n, *curve(50, 50 + n)] for n in range(6)]
    save(tmp_path / "knee.csv", [["subject", "age", "mass", *(f"t{n}" for n in range(50))], *rows])
    assert kinds_in(tmp_path) == ["waveforms"]


TIME, _, VERTICAL, _ = walking(3)
FORCE = text_of({"time": TIME, "Fz": VERTICAL}, "\t")
STATED = {
    "a stamp": lambda minute: f"TIME_STAMP\t2024-03-01, 10:{minute}:00.000\t512.25\n{FORCE}",
    "two lines": lambda minute: f"Start Time 10:{minute}:00\nStart Date 3/1/2024\nDownload Time 18:00:00\n{FORCE}",
    "a column": lambda minute: {"time": [f"2024-03-01 10:{minute}:{each:06.3f}" for each in TIME], "Fz": VERTICAL},
}
MINUTES = {"s1_fast": 10, "s1_slow": 25, "s2_fast": 40, "s2_slow": 30}


@pytest.mark.parametrize("form", STATED)
def test_the_times_that_files_state_are_offered_as_a_sheet(tmp_path, form):
    for name, minute in MINUTES.items():
        save(tmp_path / f"{name}.txt", STATED[form](minute))
    assert kinds_in(tmp_path) == ["force"]
    study = tmp_path / "study.yaml"
    study.write_text(re.sub(r"    files:.*\n", "", study.read_text()).replace("# sheet:", "sheet:"))
    found = own_files.readings(Dataset("force", load_study("analyze", study).datasets["force"], tmp_path, tmp_path))
    starts_s = {each.name: reading.facts["start_s"] for each, reading in found.items()}
    assert starts_s == {"s1_fast": 0, "s1_slow": 900, "s2_fast": 600, "s2_slow": 0}


@pytest.mark.parametrize("header", ["", "Export date 2024-03-01 10:{}:00\n", "Date 2024-03-01 10:00:00\n"])
def test_without_times_of_recording_a_line_is_suggested(tmp_path, header):
    for name, minute in MINUTES.items():
        save(tmp_path / f"{name}.txt", header.format(minute) + FORCE)
    assert kinds_in(tmp_path) == ["force"]
    assert "a column period" in (tmp_path / "study.yaml").read_text()
    assert not list(tmp_path.glob("*.csv"))
