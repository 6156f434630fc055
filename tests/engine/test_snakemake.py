"""The workflow under Snakemake's own command."""

import re
import shutil
import subprocess
import sys
import textwrap

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gaitdrift.layout import ROOT
from lab import write_lab
from running import environment, gaitdrift

pytestmark = pytest.mark.slow


def snakemake(*arguments, cwd, snakefile=ROOT / "Snakefile"):
    command = [sys.executable, "-m", "snakemake", "--snakefile", snakefile, *arguments]
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_lint_is_clean(tmp_path):
    assert "good condition" in snakemake("--lint", cwd=tmp_path)


def test_the_target_chooses_the_study(tmp_path):
    demo, published = (
        snakemake(*target, "--dry-run", "--quiet", "rules", cwd=tmp_path) for target in ([], ["reproduce"])
    )
    assert ("simulate_walking" in demo, "download_file" in demo) == (True, False)
    assert ("simulate_walking" in published, "download_file" in published) == (False, True)


def test_a_study_runs_and_gives_snakemakes_own_report(tmp_path):
    target = ["analyze", "--config", f"study={write_lab(tmp_path, [('a', 4)])}"]
    snakemake(*target, "--cores", "1", cwd=tmp_path)
    assert (tmp_path / "results/report.html").exists()
    assert "Nothing to be done" in snakemake(*target, "--cores", "1", cwd=tmp_path)
    assert "stances_a.png" in snakemake(*target, "--report", tmp_path / "snakemake.html", cwd=tmp_path)
    assert (tmp_path / "snakemake.html").exists()


def test_every_rule_is_written_under_its_own_name(tmp_path):
    listed = set(re.findall(r"^(\w+)(?: \(.*\))?$", snakemake("--list-rules", cwd=tmp_path), re.MULTILINE))
    text = "".join(file.read_text() for file in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/**/*.smk")])
    assert listed == set(re.findall(r"^rule (\w+):$", text, re.MULTILINE))
    assert len(listed) > 50


def test_the_docs_example_of_a_labs_own_rule(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text().partition("## A rule of your own")[2]
    (tmp_path / "Snakefile").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    arguments = re.search(r"```sh\nsnakemake (.*)", page)[1].split()
    write_lab(tmp_path, [("a", 4), ("a", 5)])
    snakemake(*arguments, cwd=tmp_path, snakefile="Snakefile")
    peaks = pd.read_csv(tmp_path / "results/lab/peaks.csv")
    stances = xr.load_dataset(tmp_path / "results/lab/segment/a_5.nc")
    assert list(peaks.condition) == [4, 5]
    assert peaks.peak_n[1] == pytest.approx(stances.force.sel(component="vertical").max("node").mean())
    assert (tmp_path / "results/report.html").exists()
    assert "Nothing to do" in gaitdrift("analyze", "study.yaml", cwd=tmp_path).stdout


def test_the_docs_example_of_a_new_stage_which_no_other_rule_reads(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text().partition("## Add a stage")[2]
    rule, script = map(textwrap.dedent, re.findall(r"```python\n(.*?) *```", page, re.DOTALL)[:2])
    copy = tmp_path / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "results", "tests", "docs"))
    with (copy / "workflow/rules/force.smk").open("a") as file:
        file.write(f"\n\n{rule}")
    targets, line = copy / "workflow/rules/targets.smk", re.search(r"`(yield rules\.\w+)`", page)[1]
    targets.write_text(
        targets.read_text().replace("if is_force(dataset):\n", f"if is_force(dataset):\n        {line}\n", 1)
    )
    (copy / "scripts/force/find_peak_forces.py").write_text(script)
    write_lab(tmp_path, [("a", 4)])
    gaitdrift("analyze", "study.yaml", "--cores", 1, cwd=tmp_path, env={"PYTHONPATH": str(copy / "src")})
    peaks, stances = (xr.load_dataset(tmp_path / f"results/lab/{stage}/a_4.nc") for stage in ("peaks", "segment"))
    np.testing.assert_array_equal(peaks.peak, stances.force.max("node"))
