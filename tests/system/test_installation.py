"""The wheel and a git URL, installed outside the checkout and made read-only."""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest

from lab import results, write_lab
from running import environment

pytestmark = pytest.mark.system
CHECKOUT = Path(__file__).parents[2]
# Root writes anywhere unless it gives up that power.
WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder / "dist", CHECKOUT], check=True)
    return next((folder / "dist").glob("*.whl"))


def git_url(_folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize(("source", "datasets"), [(wheel, []), (git_url, ["simulated_strides"])])
def test_an_installation_runs_the_demo_and_a_study(tmp_path, source, datasets):
    venv, work = tmp_path / "venv", tmp_path / "work"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    (packages,) = venv.glob("lib/*/site-packages")
    pip = [sys.executable, "-m", "pip", "--python", venv / "bin/python", "install", "--quiet", "--no-deps"]
    clean = {key: value for key, value in environment(XDG_CACHE_HOME=str(tmp_path)).items() if key != "PYTHONPATH"}
    subprocess.run([*pip, source(tmp_path)], check=True, env=clean)
    # The dependencies are borrowed, to save minutes. A folder listed so does not bring its editable installs along.
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    subprocess.run(["chmod", "-R", "a-w", venv], check=True)
    installed = results(packages)
    try:
        study = write_lab(work, (("a", 4), ("a", 5)))
        for command in (["demo", *datasets, "--out", "demo"], ["analyze", study]):
            subprocess.run([*WITHOUT_PRIVILEGE, venv / "bin/gaitdrift", *command], cwd=work, env=clean, check=True)
        assert "simulated data" in (work / "demo/report.html").read_text()
        assert (work / "results/lab/tables/comparisons.csv").read_text().count("\n") > 5
        assert results(packages) == installed
    finally:
        subprocess.run(["chmod", "-R", "u+w", venv], check=True)
        shutil.rmtree(venv)
