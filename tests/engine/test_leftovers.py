"""What a run that goes wrong leaves behind, and what reaches the terminal."""

import logging
import os
import signal
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from types import SimpleNamespace

import pytest

import gaitdrift
from gaitdrift import cli
from gaitdrift.commands import check
from gaitdrift.engine import outdated, workers
from gaitdrift.engine.processes import new_worker
from gaitdrift.engine.tasks import Task
from running import datasets_of, snakemake_here

WARNS = """\
import logging
import numpy as np

def main(job):
    np.ones(2) / 0
    logging.getLogger("library").warning("no such font")
    job.outputs["done"].write_text(str(1 / job.params["divisor"]))
"""


def write_study(folder):
    rows = [f"s{s},{c},{s + c + (7 * step + s * c) % 5}" for s in range(4) for c in (1, 2) for step in range(12)]
    (folder / "steps.csv").write_text("\n".join(["subject,condition,peak", *rows]))
    (folder / "study.yaml").write_text("datasets: {lab: {kind: measures, files: steps.csv}}")
    return folder / "study.yaml"


def test_the_report_is_marked_from_a_reruns_first_job_until_it_is_written_again(tmp_path, capsys):
    study, out = write_study(tmp_path), tmp_path / "out"
    snakemake_here(datasets_of("analyze", out, study=study))
    page = (out / "report.html").read_text()
    (out / "lab/methods.md").unlink()  # which the report does not show
    snakemake_here(datasets_of("analyze", out, study=study))
    assert not outdated.is_outdated(out)

    with pytest.raises(ZeroDivisionError):
        snakemake_here(datasets_of("analyze", out, study=study, overrides={"alpha": 0.01}), run_task=lambda _: 1 / 0)
    assert "This report is outdated" in (out / "report.html").read_text().partition("<h1>")[0]
    with pytest.warns(UserWarning, match="from an earlier run"):
        gaitdrift.load(out)
    snakemake_here(datasets_of("analyze", out, study=study))
    assert (out / "report.html").read_text() == page

    study.write_text((text := study.read_text()) + "\nalpah: 0.01")
    assert cli.main(["analyze", str(study), "--out", str(out), "--cores", "1"]) == 2
    assert "marked as outdated" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="from an earlier run"):
        assert "Outdated" in repr(gaitdrift.load(out))
    study.write_text(text)
    assert [job.rule for job in snakemake_here(datasets_of("analyze", out, study=study))] == ["write_report"]
    assert (out / "report.html").read_text() == page


def test_a_report_is_marked_once_and_is_set_aside_if_the_disk_is_full(tmp_path, monkeypatch):
    page = tmp_path / "report.html"
    page.write_text(text := "<title>a</title><body>" + "x" * 200_000)
    outdated.mark(tmp_path), outdated.mark(tmp_path)
    assert (page.read_text().count("is outdated"), page.read_text().endswith(">" + "x" * 200_000)) == (1, True)
    page.write_text(text)
    monkeypatch.setattr(outdated.shutil, "copyfileobj", lambda *_: os.close(-1))
    outdated.mark(tmp_path)
    assert ([each.name for each in tmp_path.iterdir()], outdated.is_outdated(tmp_path)) == (["report_outdated.html"], 1)


def test_a_jobs_warnings_go_to_its_log_whether_or_not_it_fails(tmp_path, monkeypatch, capfd):
    (script := tmp_path / "warns.py").write_text(WARNS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(workers, "_workers", cache(workers.Workers))

    def log_of(divisor):
        params = SimpleNamespace(options=SimpleNamespace(task=Task(script, {"divisor": divisor})))
        workers.work({}, {"done": "done"}, params, ["job.log"], cores=1)
        return (tmp_path / "job.log").read_text()

    assert all(words in log_of(1) for words in ("RuntimeWarning: divide by zero", "library: no such font"))
    with pytest.raises(workers.JobFailed, match="ZeroDivisionError"):
        log_of(0)
    assert all(words in (tmp_path / "job.log").read_text() for words in ("Traceback", "RuntimeWarning"))
    assert capfd.readouterr().err == ""


def test_a_command_shows_a_librarys_errors_and_its_warnings_only_on_request(monkeypatch, capsys):
    def warns(_):
        warnings.warn("a raw warning", stacklevel=1)
        (logger := logging.Logger("library")).warning("a logged warning")
        logger.error("a fault")
        return 0

    monkeypatch.setattr(check, "main", warns)
    for options, said in (([], ["a fault"]), (["default"], ["a raw warning", "a logged warning", "a fault"])):
        monkeypatch.setattr("sys.warnoptions", options)
        assert cli.main(["check", "study.yaml"]) == 0
        printed = capsys.readouterr().err
        assert [each for each in ("a raw warning", "a logged warning", "a fault") if each in printed] == said


def test_no_worker_is_started_after_one_got_sigterm(tmp_path, monkeypatch):
    (script := tmp_path / "stops.py").write_text(f"import os\nos.kill(os.getpid(), {signal.SIGTERM:d})")
    started, pool = [], workers.Workers(1)
    monkeypatch.setattr(workers, "new_worker", lambda: started.append(new_worker()) or started[-1])
    with ThreadPoolExecutor(3) as snakemake:
        failures = list(snakemake.map(pool.run, [Task(script, {}, outputs={"done": "done"}, out=tmp_path)] * 3))
    assert (len(started), ["stopped by SIGTERM" in each.message for each in failures]) == (1, [True] * 3)
