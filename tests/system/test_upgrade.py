"""A folder of results from the first release, made here by that release's own code."""

import subprocess

import pandas as pd
import pytest

from gaitdrift.explorer.datasets import open_catalogue
from gaitdrift.layout import ROOT
from lab import assert_same_results, write_all_kinds
from running import gaitdrift

pytestmark = pytest.mark.system
FORMAT_1 = "cf006fb"


def test_it_opens_in_the_explorer_and_reruns_in_place(tmp_path):
    archive = subprocess.run(["git", "-C", ROOT, "archive", FORMAT_1], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's git history")
    subprocess.run(["tar", "-x", "-C", tmp_path], input=archive.stdout, check=True)
    study, old = write_all_kinds(tmp_path / "study"), tmp_path / "old"
    gaitdrift("analyze", study, "--out", old, env={"PYTHONPATH": str(tmp_path / "src")})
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
