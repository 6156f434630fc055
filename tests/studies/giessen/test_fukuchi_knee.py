"""The published knee dataset, on simulated files of its format."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from gaitdrift.report.section import Section
from gaitdrift.studies.demo.knee import CONDITIONS, knee_angle
from gaitdrift.studies.demo.walking import walker
from gaitdrift.studies.demo.wbds_files import info_workbook
from gaitdrift.studies.pataky import wbds
from running import run_jobs

pytestmark = pytest.mark.filterwarnings("error")
DEG_PER_M_S = 9.0
RECORDINGS = [Recording(f"0{s}", f"T0{c}") for s in range(1, 5) for c in range(1, 3 if s == 4 else 4)]
JOINTS = ("Pelvis", "Hip", "Knee", "Ankle", "Foot")


def angle_text(recording):
    rng = np.random.default_rng([int(recording.subject), int(recording.condition[1:])])
    speed_m_s = walker(0, int(recording.subject)).speed_m_s(int(recording.condition[1:]))
    table = pd.DataFrame({"Time": range(101)} | {f"{s}{j}Angle{a}": 0.0 for j in JOINTS for s in "RL" for a in "XYZ"})
    for side in "RL":
        shape = (
            np.array(CONDITIONS["A"]) + np.array([0, 0, DEG_PER_M_S * speed_m_s, 0]) + rng.normal(0, [0.05] * 3 + [0])
        )
        table[f"{side}KneeAngleZ"] = knee_angle(np.linspace(0, 1, 101), shape)
    table["LFootAngleX"] = np.nan
    if recording == Recording("01", "T02"):
        table["LKneeAngleZ"] = np.nan
        table.loc[40:42, "RKneeAngleZ"] = np.nan
    if recording == Recording("04", "T01"):
        return "not a table"
    return table.to_csv(sep="\t", index=False, na_rep="NaN")


@pytest.mark.slow
@pytest.mark.parametrize("zipped", [True, False])
def test_knee_flexion_across_speeds_survives_missing_speeds_legs_and_files(tmp_path, zipped):
    folder = tmp_path / "mirror/fukuchi2018"
    folder.mkdir(parents=True)
    (folder / wbds.INFO.name).write_bytes(info_workbook(0, RECORDINGS))
    files = {
        wbds.file_name(each, "ang").removesuffix("t" * (each.subject == "03")): angle_text(each) for each in RECORDINGS
    }
    if zipped:
        with zipfile.ZipFile(folder / wbds.ARCHIVE.name, "w") as archive:
            for name, text in files.items():
                archive.writestr(f"WBDSascii/{name}", text)
    else:
        for name, text in files.items():
            (folder / name).write_text(text)
    out = run_jobs("reproduce", tmp_path / "out", datasets=["fukuchi2018_knee"], mirror=folder.parent, figures=zipped)

    [claim] = pd.read_csv(out / "reproduction.csv").itertuples()
    assert (claim.dataset, claim.obtained, claim.verdict) == ("fukuchi2018", "rises", "partial data")
    assert "Simulated data, 11 of 328 trials, 1 of the files unreadable" in claim.note
    assert float(claim.note.split(" deg per")[0].split()[-1]) == pytest.approx(DEG_PER_M_S, abs=0.3)
    anova = read_table(out / "fukuchi2018_knee/tables/anova.csv").iloc[0]
    assert (anova.n_subjects, anova.df_effect, anova.df_error) == (3, 2, 4)
    exclusions = str(Section.load(out / "fukuchi2018_knee/sections/waveforms.json").exclusions)
    assert "LKneeAngleZ is missing" in exclusions
    assert "WBDS04walkT01ang.txt: not a table" in exclusions


def test_a_mirror_without_angles_reads_no_data(tmp_path):
    out = run_jobs("reproduce", tmp_path / "out", datasets=["fukuchi2018_knee"], mirror=tmp_path)
    assert list(pd.read_csv(out / "reproduction.csv").verdict) == ["no data"]
