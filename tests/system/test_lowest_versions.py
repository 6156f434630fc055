"""The lowest version of each dependency that pyproject.toml allows, in a venv of its own."""

import subprocess
import sys
import tomllib

import pandas as pd
import pytest
from packaging.requirements import Requirement

from gaitdrift.layout import ROOT
from running import environment

pytestmark = pytest.mark.system
# Every kind of recording, in small cohorts.
DATASETS = ["simulated_running", "simulated_strides", "simulated_trunk", "simulated_knee"]
SMALL = "knee_cohort: {subjects: 3, trials: 8}\nforce_checks: {shuffles: 20}\n"
IMPORT_ALL = """
import importlib, pkgutil, gaitdrift, h5py, openpyxl, rdata, xlrd
for module in pkgutil.walk_packages(gaitdrift.__path__, "gaitdrift."):
    if "explorer" not in module.name and "__main__" not in module.name:
        importlib.import_module(module.name)
"""


def lowest_releases():
    """Such as numpy==2.0.*, so that a bound which cannot be met fails. The SLURM plugin would lift NumPy's."""
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    everywhere = [each for each in map(Requirement, listed) if not each.marker]
    return [
        f"{each.name}=={bound.version}.*" for each in everywhere for bound in each.specifier if bound.operator == ">="
    ]


def test_the_demo_runs_on_the_lowest_versions(tmp_path):
    uv, python = [sys.executable, "-m", "uv", "--quiet"], tmp_path / "venv/bin/python"
    env = environment(PYTHONPATH="", NUMBA_CACHE_DIR=str(tmp_path / "numba"))
    subprocess.run([*uv, "venv", "--python", sys.executable, tmp_path / "venv"], check=True)
    install = [*uv, "pip", "install", "--python", python]
    subprocess.run([*install, "--resolution", "lowest-direct", *lowest_releases()], check=True)
    subprocess.run([*install, "--no-deps", "--editable", ROOT], check=True)
    subprocess.run([python, "-c", IMPORT_ALL], env=env, check=True)

    (tmp_path / "small.yaml").write_text(SMALL)
    demo = [python, "-m", "gaitdrift", "demo", *DATASETS, "--study", "small.yaml", "--cores", "1"]
    subprocess.run(demo, cwd=tmp_path, env=env, check=True)
    knee, strides = (
        pd.read_csv(tmp_path / f"results/simulated_{kind}/tables/planted.csv") for kind in ("knee", "strides")
    )
    assert knee.found_spikes.sum() == knee.planted_spikes.sum() > 0
    assert strides.query("planted_knots == 0").raw_madogram.mean() == pytest.approx(0.75, abs=0.05)
    assert "simulated data" in (tmp_path / "results/report.html").read_text()
