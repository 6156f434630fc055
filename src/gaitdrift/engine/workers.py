"""Run jobs in warm worker processes."""

import re
import threading
import time
import zlib
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from gaitdrift.engine.processes import new_worker
from gaitdrift.engine.tasks import Failure, Task, attempt
from gaitdrift.io.files import remove_parts, write_text

_FEWEST_WAITING = 4  # jobs for each worker, so that none idles while Snakemake finds more
_MOST_HELD, _LONGEST_HELD_S = 24, 1.0  # of the finished jobs that Snakemake has yet to hear of
_TERMINATED = Failure("The run was stopped by SIGTERM. The same command carries on from here.")


class JobFailed(Exception):
    """A job failed, and its log says why."""


failures: dict[Path, str] = {}  # the messages of this process's failed jobs by their logs, which a full disk loses


def _cause_of_death(error: BrokenProcessPool) -> str:
    """A system that is out of memory sends SIGKILL. loky lists the signal as in `{SIGILL(-4)}`."""
    if crash := re.search(r"SIG(?!KILL)[A-Z]+(?=\(-)", str(error)):
        return f"of a crash in compiled code ({crash[0]}). Please report it, with your processor's name."
    return "most likely out of memory. Try fewer --cores."


def jobs_under_way(workers: int) -> int:
    """How many Snakemake is to start, as its `--cores`."""
    return workers * (1 + _FEWEST_WAITING) + _MOST_HELD


@dataclass(eq=False)
class _Queued:
    task: Task
    own: int  # the worker that remembers its subject's files
    outcome: Future[Failure | None] = field(default_factory=Future)
    handed_back: threading.Event = field(default_factory=threading.Event)


class Workers:
    """At most `count` warm processes, for any number of threads."""

    def __init__(self, count: int) -> None:
        self._processes: list[ProcessPoolExecutor | None] = [None] * count  # started at first need
        self._idle, self._lock = set(range(count)), threading.Lock()
        self._waiting: list[_Queued] = []
        self._finished: list[_Queued] = []
        self._handed_back_at = time.monotonic()
        self._was_terminated = False

    def _hand_back(self) -> None:
        """Snakemake goes through all its jobs whenever one ends, so it hears of many quick ones at once."""
        running_low = len(self._waiting) < _FEWEST_WAITING * len(self._processes)
        if running_low or time.monotonic() - self._handed_back_at > _LONGEST_HELD_S:
            self._handed_back_at = time.monotonic()
            while self._finished:
                self._finished.pop().handed_back.set()

    def _next_for(self, place: int) -> _Queued | None:
        """A cohort's job first, since it is long and others wait for it. Then one of the worker's own subjects."""
        if not self._waiting:
            self._idle.add(place)
            return None
        job = min(self._waiting, key=lambda each: (bool(each.task.identity), each.own != place))
        self._waiting.remove(job)
        return job

    def _run_in(self, place: int, task: Task) -> Failure | None:
        """Try once more in a new process if the worker dies. After a SIGTERM, which means stop, no job is run."""
        for _ in range(2):
            if self._was_terminated:
                break
            worker = self._processes[place] = self._processes[place] or new_worker()
            try:
                return worker.submit(attempt, task).result()
            except BrokenProcessPool as error:
                self._processes[place], cause = None, _cause_of_death(error)
                self._was_terminated |= "SIGTERM" in str(error)
                for path in task.outputs.values():
                    remove_parts(task.out / path)
        return _TERMINATED if self._was_terminated else Failure(f"{path}: the worker died twice, {cause}")

    def _feed(self, place: int, job: _Queued | None) -> None:
        while job:
            try:
                job.outcome.set_result(self._run_in(place, job.task))
            except BaseException as error:  # raised again in the thread that waits
                job.outcome.set_exception(error)
            with self._lock:
                self._finished.append(job)
                job = self._next_for(place)
                self._hand_back()

    def run(self, task: Task) -> Failure | None:
        """A subject's jobs go to one worker, which remembers their files, unless another has nothing else to do."""
        owner = task.identity.get("subject", task.script.stem)
        job = _Queued(task, zlib.crc32(owner.encode()) % len(self._processes))
        with self._lock:
            if self._idle:
                place = min(self._idle, key=lambda each: (self._processes[each] is None, each != job.own))
                self._idle.remove(place)
                threading.Thread(target=self._feed, args=(place, job), daemon=True).start()
            else:
                self._waiting.append(job)
        job.handed_back.wait()
        return job.outcome.result()


_creating = threading.Lock()
_workers = cache(Workers)


def run(task: Task, cores: int) -> Failure | None:
    """Run a task in a worker, from any thread."""
    with _creating:
        workers = _workers(cores)
    return workers.run(task)


def work(inputs: Any, outputs: Any, params: Any, log: Any, *, cores: int) -> None:
    """Hand a rule's script to a warm worker. Its log is written only if it fails, or a library warns."""
    named = {key: [str(paths)] if isinstance(paths, str) else list(map(str, paths)) for key, paths in inputs.items()}
    out, log_file = Path.cwd(), Path(log[0]).absolute()
    made = {key: str(path) for key, path in outputs.items()}
    task = replace(params.options.task, inputs=named, outputs=made, out=out, log=log_file)
    log_file.unlink(missing_ok=True)
    if failure := run(task, cores):
        failures[log_file] = failure.message
        with suppress(OSError):  # the disk may be full
            write_text(log_file, "\n\n".join(filter(None, map(str.strip, astuple(failure)))) + "\n")
        raise JobFailed(failure.message)
