"""The workflow under Snakemake's own command."""

import subprocess
import sys

from gaitdrift.layout import ROOT
from lab import write_lab
from running import environment


def snakemake(*arguments, cwd):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", *arguments]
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
    assert "stances_a.png" in snakemake(*target, "--report", tmp_path / "snakemake.html", cwd=tmp_path)
    assert (tmp_path / "snakemake.html").exists()
