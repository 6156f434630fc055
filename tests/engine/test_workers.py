"""Which process does what."""

import ast
import os
import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

from gaitdrift.engine import workers
from gaitdrift.engine.fingerprint import source_files
from gaitdrift.engine.processes import Helpers
from gaitdrift.engine.tasks import Task
from gaitdrift.layout import PACKAGE, SCRIPTS


class InThreads(ThreadPoolExecutor):
    """Stands for a worker process, and notes whose jobs it got."""

    def __init__(self):
        super().__init__(1)
        self.subjects = []

    def submit(self, _attempt, task):
        self.subjects.append(task.identity["subject"])
        return super().submit(time.sleep, 0.002)


def shared_out(monkeypatch, subjects, threads):
    started = []
    monkeypatch.setattr(workers, "new_worker", lambda: started.append(InThreads()) or started[-1])
    tasks, two = [Task(SCRIPTS, {}, identity={"subject": each}) for each in subjects], workers.Workers(2)
    with ThreadPoolExecutor(threads) as snakemake:
        assert list(snakemake.map(two.run, tasks)) == [None] * len(tasks)
    return [each.subjects for each in started]


def test_a_subject_keeps_to_its_worker_unless_the_other_is_idle(monkeypatch):
    first, second = shared_out(monkeypatch, "ad" * 100, 200)
    assert min(max(each.count("a"), each.count("d")) / len(each) for each in (first, second)) > 0.65
    assert len(shared_out(monkeypatch, "a" * 40, 8)) == 2
    assert len(shared_out(monkeypatch, "ad" * 5, 1)) == 1


class Gated(ThreadPoolExecutor):
    """Stands for a worker process whose jobs end one at a time, when the test lets them."""

    def __init__(self):
        super().__init__(1)
        self.gate, self.begun = threading.Semaphore(0), queue.Queue()

    def submit(self, _attempt, task):
        self.begun.put(task.name)
        return super().submit(lambda: self.gate.acquire(timeout=30) and task.name)

    def next_job(self):
        self.gate.release()
        return self.begun.get(timeout=30)


def queued_up(monkeypatch, snakemake, identities):
    """One worker that is busy with a first job, and the futures of it and of others that wait."""
    worker, pool = Gated(), workers.Workers(1)
    monkeypatch.setattr(workers, "new_worker", lambda: worker)
    futures = [snakemake.submit(pool.run, Task(SCRIPTS, {}, name="first"))]
    assert worker.begun.get(timeout=30) == "first"
    for count, identity in enumerate(identities, 1):
        futures.append(snakemake.submit(pool.run, Task(SCRIPTS, {}, name=str(count), identity=identity)))
        while len(pool._waiting) < count:
            time.sleep(0.001)
    return worker, futures


def test_a_cohorts_job_goes_before_the_recordings_that_wait(monkeypatch):
    with ThreadPoolExecutor(4) as snakemake:
        worker, futures = queued_up(monkeypatch, snakemake, [{"subject": "a"}, {"subject": "b"}, {}])
        order = [worker.next_job() for _ in range(3)]
        worker.gate.release()
    assert order == ["3", "1", "2"]
    assert [each.result() for each in futures] == ["first", "1", "2", "3"]


@pytest.mark.parametrize(("longest_held_s", "held"), [(1000, True), (0, False)])
def test_a_finished_job_is_held_back_only_while_many_wait_and_not_for_long(monkeypatch, longest_held_s, held):
    monkeypatch.setattr(workers, "_LONGEST_HELD_S", longest_held_s)
    with ThreadPoolExecutor(9) as snakemake:
        worker, futures = queued_up(monkeypatch, snakemake, [{"subject": "a"}] * 8)
        worker.next_job()
        was_held = not wait(futures[:1], timeout=0.1 if held else 30).done
        for _ in range(4):
            worker.next_job()
        once_few_wait = wait(futures[:5], timeout=30).not_done
        worker.gate.release(4)
    assert (was_held, once_few_wait) == (held, set())


def test_a_worker_that_cannot_start_fails_its_job_and_not_the_next(monkeypatch):
    pool, task = workers.Workers(1), Task(SCRIPTS, {}, identity={"subject": "a"})
    monkeypatch.setattr(workers, "new_worker", lambda: os.close(-1))
    with pytest.raises(OSError, match="Bad file descriptor"):
        pool.run(task)
    monkeypatch.setattr(workers, "new_worker", InThreads)
    assert pool.run(task) is None


def test_helpers_give_every_result_in_order_and_an_error_is_raised_here():
    with closing(Helpers(1, "math")) as helpers:
        assert helpers.map(pow, [(number, 2) for number in range(30)]) == [number**2 for number in range(30)]
        assert len(set(helpers.map(lambda: time.sleep(0.02) or os.getpid(), [()] * 30))) == 2
        with pytest.raises(ZeroDivisionError):
            helpers.map(divmod, [(1, 0), (1, 1), (1, 1)])


def test_this_process_takes_over_from_a_helper_that_dies():
    def die_unless_in(process):
        time.sleep(0.02)
        return process if os.getpid() == process else os._exit(1)

    with closing(Helpers(1, "math")) as helpers:
        assert helpers.map(die_unless_in, [(os.getpid(),)] * 60) == [os.getpid()] * 60


def test_a_scripts_checksum_covers_every_module_that_python_would_import():
    def imported(file):
        for node in ast.walk(ast.parse(file.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
            for name in names:
                parts = (f"{node.module}.{name}" if isinstance(node, ast.ImportFrom) else name).split(".")
                counts = parts[0] == "gaitdrift" and parts[1:2] != ["options"]  # options count by their values
                for depth in range(2, len(parts) + 1 if counts else 0):
                    base = PACKAGE.joinpath(*parts[1:depth])
                    yield from filter(Path.is_file, (base.with_suffix(".py"), base / "__init__.py"))

    parsed = cache(lambda file: set(imported(file)))
    for script in SCRIPTS.rglob("*.py"):
        files = {file for file in source_files(script) if file.suffix == ".py"}
        assert files == {script}.union(*map(parsed, files)), script


def test_an_edit_of_the_reports_wording_reruns_no_analysis():
    wording = {*PACKAGE.glob("report/*.py"), *PACKAGE.glob("*/section.py"), PACKAGE / "verdicts/words.py"}
    rerun = [script for script in SCRIPTS.glob("*/*.py") if wording & set(source_files(script))]
    of_the_report = ("describe_", "plot_", "write_", "score_", "judge_", "count_headlines", "collect_sensitivity")
    of_the_report += ("tabulate_paper",)  # which words the table for a paper
    assert {"write_report", "describe_cohort"} < {script.stem for script in rerun}
    assert [script.stem for script in rerun if not script.stem.startswith(of_the_report)] == []
