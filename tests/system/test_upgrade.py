"""Folders of results from earlier releases, made here by those releases' own code."""

import subprocess

import pandas as pd
import pytest

from gaitdrift import analyze, load
from gaitdrift.explorer.datasets import open_catalogue
from gaitdrift.layout import ROOT
from lab import assert_same_results, write_all_kinds
from running import gaitdrift

pytestmark = pytest.mark.system


def made_by(commit, tmp_path):
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's git history")
    subprocess.run(["tar", "-x", "-C", tmp_path], input=archive.stdout, check=True)
    study, old = write_all_kinds(tmp_path / "study"), tmp_path / "old"
    gaitdrift("analyze", study, "--out", old, env={"PYTHONPATH": str(tmp_path / "src")})
    return study, old


def test_the_last_releases_folder_opens_from_python_and_reruns_in_place(tmp_path):
    study, old = made_by("9a7fd9b", tmp_path)
    before = load(old)["lab"]
    tests, stances = before.tests, before.table("stances")
    assert set(before.verdicts.measure) >= {"vertical"}
    with pytest.raises(ValueError, match="an earlier release made this folder"):
        _ = before.answers

    after = analyze(study, out=old)["lab"]
    assert set(tests) <= set(after.tests)
    pd.testing.assert_frame_equal(after.table("stances")[list(stances)], stances)
    assert len(after.measures) == len(stances)


def test_the_first_releases_folder_opens_in_the_explorer_and_reruns_in_place(tmp_path):
    study, old = made_by("cf006fb", tmp_path)
    assert (old / ".gaitdrift/plan.json").exists()  # which only that release writes
    before = {path: pd.read_csv(path) for path in old.glob("*/tables/*.csv")}

    catalogue = open_catalogue(old)
    knee = catalogue.curve_sets["knee"]()
    assert (knee.curves.values.shape, knee.settings.smoothing.method) == ((30, 60), "none")
    assert list(catalogue.comparisons) == ["lab"]

    gaitdrift("analyze", study, "--out", old)
    gaitdrift("analyze", study, "--out", tmp_path / "new")
    assert_same_results(old, tmp_path / "new")
    for path, table in before.items():
        assert set(table) <= set(pd.read_csv(path)), path
