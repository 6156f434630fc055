"""Ways to run the product from a test."""

import json
import os
import subprocess
import sys
from pathlib import Path

from gaitdrift.config.study import load_study
from gaitdrift.engine.plan import make_plan
from gaitdrift.engine.workers import run_here

COMMAND = [sys.executable, "-m", "gaitdrift"]


def environment(**extra):
    """A user's environment: no mirror unless the test gives one."""
    return {key: value for key, value in os.environ.items() if key != "GAITDRIFT_MIRROR"} | extra


def gaitdrift(*arguments, status=0, cwd=None, env=None):
    """Run the command as a user does, through Snakemake. Starting it and its workers takes about ten seconds."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment(**(env or {})), timeout=900)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done


def jobs_of_last_run(out):
    """The rule and name of each job that the last command ran."""
    return {(rule, name) for rule, name, _ in json.loads((Path(out) / ".gaitdrift" / "last_run.json").read_text())}


def run_jobs(command, out, *, study=None, datasets=(), mirror=None, overrides=None, figures=False):
    """Run a study's jobs in this process, without Snakemake: quick, and errors are raised.

    Figures and the report are skipped unless asked for.
    """
    plan = make_plan(
        load_study(command, study, datasets, overrides), Path(out), mirror, sensitivity=command == "analyze"
    )
    for node in plan.nodes:
        if figures or not (node.rule.startswith("plot_") or node.rule == "write_report"):
            run_here(node, plan.out)
    return Path(out)
