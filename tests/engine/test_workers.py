"""Which process does what."""

import ast
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

from gaitdrift.engine import workers
from gaitdrift.engine.fingerprint import source_files
from gaitdrift.engine.processes import Helpers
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
    tasks, two = [workers.Task(SCRIPTS, {}, identity={"subject": each}) for each in subjects], workers.Workers(2)
    with ThreadPoolExecutor(threads) as snakemake:
        assert list(snakemake.map(two.run, tasks)) == [None] * len(tasks)
    return [each.subjects for each in started]


def test_a_subject_keeps_to_its_worker_unless_the_other_is_idle(monkeypatch):
    first, second = shared_out(monkeypatch, "ad" * 100, 200)
    assert min(max(each.count("a"), each.count("d")) / len(each) for each in (first, second)) > 0.65
    assert len(shared_out(monkeypatch, "a" * 40, 8)) == 2
    assert len(shared_out(monkeypatch, "ad" * 5, 1)) == 1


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
                for depth in range(2, len(parts) + 1 if parts[0] == "gaitdrift" else 0):
                    base = PACKAGE.joinpath(*parts[1:depth])
                    yield from filter(Path.is_file, (base.with_suffix(".py"), base / "__init__.py"))

    parsed = cache(lambda file: set(imported(file)))
    for script in SCRIPTS.rglob("*.py"):
        files = {file for file in source_files(script) if file.suffix == ".py"}
        assert files == {script}.union(*map(parsed, files)), script
