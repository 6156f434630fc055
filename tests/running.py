"""Ways to run the product from a test."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from unittest.mock import patch

from gaitdrift.commands.run import execute
from gaitdrift.engine import workers
from gaitdrift.engine.dataset import Reading, Source
from gaitdrift.engine.datasets import Datasets
from gaitdrift.engine.tasks import Failure, run_here
from gaitdrift.io.artifacts import write_artifact
from gaitdrift.io.tables import write_table
from gaitdrift.layout import SCRIPTS
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.report.page import scorecard
from gaitdrift.studies.sources import SOURCES

COMMAND = [sys.executable, "-m", "gaitdrift"]
UNDRAWN = ["--omit-from", "score_claims", *(script.stem for script in SCRIPTS.rglob("plot_*.py"))]


def environment(**extra):
    """A user's environment: no mirror unless the test gives one."""
    return {key: value for key, value in os.environ.items() if key != "GAITDRIFT_MIRROR"} | extra


def gaitdrift(*arguments, status=0, cwd=None, env=None):
    """Run the command as a user does. Starting it and its workers takes about ten seconds."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment(**(env or {})), timeout=900)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done


def jobs_of_last_run(out):
    """The rule and name of each job that the last command ran."""
    return {(rule, name) for rule, name, _ in json.loads((Path(out) / ".gaitdrift" / "last_run.json").read_text())}


def datasets_of(command, out, *, study=None, datasets=(), mirror=None, overrides=None):
    loaded = load_study(command, study, datasets, overrides)
    return Datasets(
        {command: loaded.datasets}, SOURCES, loaded.folder, Path(out), mirror, command, study_file=loaded.file
    )


def given(out, kind, artifacts, conditions, **settings):
    """A dataset "lab" whose `read` artifacts are these, by recording."""
    (out / "lab/read").mkdir(parents=True)
    for each, artifact in artifacts.items():
        write_artifact(artifact, out / f"lab/read/{each.name}.nc", vars(each))
    source = Source(lambda dataset: dataset.take({each: Reading() for each in artifacts}, conditions), kind)
    lists = {"analyze": {"lab": Settings().changed(settings, {"source": "given"})}}
    return Datasets(lists, {"given": source}, out, out, target="analyze")


def snakemake_here(datasets, *arguments, run_task=run_here):
    """Run Snakemake, and its jobs, in this process: warm, and a job's error is raised. Returns the jobs."""
    one_at_a_time, errors = threading.Lock(), []

    def run(task, _cores):
        with one_at_a_time:
            try:
                return run_task(task)
            except Exception as error:
                errors.append(error)
                return Failure(str(error))

    datasets.chosen()
    with patch.object(workers, "run", run), patch.dict(os.environ):
        succeeded, progress = execute(datasets, datasets.target, ["--cores", "1", *arguments])
    if errors:
        raise errors[0]
    assert succeeded
    return list(progress.started.values())


def planned(datasets):
    """The jobs that would run, each with its `rule` and `place`."""
    return snakemake_here(datasets, "--dry-run")


def run_jobs(command, out, *, figures=False, **options):
    """Run a study in this process. The rules that only draw, and the report, are skipped unless asked for."""
    datasets = datasets_of(command, out, **options)
    snakemake_here(datasets, *([] if figures else UNDRAWN))
    if not figures:
        owners = {each.name: each.claim_owner for each in datasets.chosen()}
        write_table(
            scorecard(sorted(datasets.out.glob("*/sections/*.json")), owners), datasets.out / "reproduction.csv"
        )
    return datasets.out
