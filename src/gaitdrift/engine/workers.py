"""Run jobs in warm worker processes."""

import errno
import re
import runpy
import threading
import time
import traceback
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from gaitdrift.engine.processes import new_worker
from gaitdrift.errors import InputError
from gaitdrift.io.files import remove_parts, replacing, write_text

# For each worker: how many jobs Snakemake has under way, and how few may be left waiting before it is asked for more.
JOBS_PER_WORKER, _FEWEST_WAITING = 16, 4
_LONGEST_HELD_S = 1.0


@dataclass(frozen=True)
class Task:
    """One run of a script. Its rule's `options` give all up to `inputs`; paths of artifacts start at `out`."""

    script: Path
    params: dict[str, Any]  # by the names in the rule's options, such as "filter" or "compare.cycles"
    dataset: str = ""
    name: str = ""
    identity: dict[str, str] = field(default_factory=dict)  # subject, condition and trial; a subject alone; or nothing
    simulated: bool = False
    coverage: str = ""  # such as "4 of 328 trials"; empty when the dataset is whole
    files: Sequence[Path | str] = ()  # of a recording that is read
    checksums: dict[Path, str] = field(default_factory=dict)  # of those that no job made
    inputs: dict[str, list[str]] = field(default_factory=dict)
    outputs: dict[str, str] = field(default_factory=dict)
    out: Path = Path()

    @property
    def facts(self) -> dict[str, Any]:
        """All that its result depends on, but for its inputs and its code."""
        files = [(path.name, checksum) for path, checksum in self.checksums.items()]
        return self.params | {"labels": [self.identity, self.simulated], "coverage": self.coverage, "file": files}


@dataclass(frozen=True)
class Failure:
    """Why a job failed: a message for the terminal, and a traceback for the log if it was not the input's fault."""

    message: str
    details: str = ""


class JobFailed(Exception):
    """A job failed, and its log says why."""


failures: dict[Path, str] = {}  # the messages of this process's failed jobs by their logs, which a full disk loses


@cache
def _main(script: Path) -> Callable[[Any], None]:
    return runpy.run_path(str(script), run_name=f"scripts.{script.stem}")["main"]


def run_here(task: Task) -> None:
    """Run a script in this process. Its outputs get their names only once all of them are whole."""
    from gaitdrift.engine.job import Job

    with ExitStack() as stack:
        outputs = {key: stack.enter_context(replacing(task.out / path)) for key, path in task.outputs.items()}
        inputs = {key: [task.out / path for path in paths] for key, paths in task.inputs.items()}
        placed: dict[str, Any] = {
            "inputs": inputs,
            "outputs": outputs,
            "files": [task.out / file for file in task.files],
        }
        _main(task.script)(Job(**vars(task) | placed))
        if unwritten := [key for key, path in outputs.items() if not path.exists()]:
            raise RuntimeError(f"{task.script.name} did not write {', '.join(unwritten)}")


def _disk_is_full(error: Exception) -> bool:
    # netCDF reports a full disk as an unspecific HDF error.
    full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return full or (isinstance(error, OSError | RuntimeError) and "HDF error" in str(error))


def _attempt(task: Task) -> Failure | None:
    try:
        run_here(task)
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        if _disk_is_full(error):
            return Failure(f"Cannot write to {task.out}: the disk or your quota is full. Free space and run again.")
        first = next(iter(task.outputs.values()))
        message = f"{first}: {task.script.stem} failed unexpectedly ({type(error).__name__}: {error})."
        return Failure(f"{message} Please report it with the log.", traceback.format_exc())
    return None


def _cause_of_death(error: BrokenProcessPool) -> str:
    """A system that is out of memory sends SIGKILL. loky lists the signal as in `{SIGILL(-4)}`."""
    if crash := re.search(r"SIG(?!KILL|TERM)[A-Z]+(?=\(-)", str(error)):
        return f"of a crash in compiled code ({crash[0]}). Please report it, with your processor's name."
    return "most likely out of memory. Try fewer --cores."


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

    def _next_for(self, place: int) -> _Queued | None:
        """A cohort's job first, since it is long and others wait for it. Then one of the worker's own subjects."""
        with self._lock:
            job = min(self._waiting, key=lambda each: (bool(each.task.identity), each.own != place), default=None)
            if job:
                self._waiting.remove(job)
            else:
                self._idle.add(place)
        return job

    def _hand_back(self, job: _Queued) -> None:
        """Snakemake goes through all its jobs whenever one ends, so it hears of many quick ones at once."""
        with self._lock:
            self._finished.append(job)
            running_low = len(self._waiting) <= _FEWEST_WAITING * len(self._processes)
            if running_low or time.monotonic() - self._handed_back_at > _LONGEST_HELD_S:
                self._handed_back_at = time.monotonic()
                while self._finished:
                    self._finished.pop().handed_back.set()

    def _run_in(self, place: int, task: Task) -> Failure | None:
        """Once more in a new process if the worker dies."""
        for _ in range(2):
            worker = self._processes[place] = self._processes[place] or new_worker()
            try:
                return worker.submit(_attempt, task).result()
            except BrokenProcessPool as error:
                self._processes[place], cause = None, _cause_of_death(error)
                for path in task.outputs.values():
                    remove_parts(task.out / path)
        return Failure(f"{path}: the worker died twice, {cause}")

    def _feed(self, place: int) -> None:
        while job := self._next_for(place):
            try:
                job.outcome.set_result(self._run_in(place, job.task))
            except BaseException as error:  # raised again in the thread that waits
                job.outcome.set_exception(error)
            self._hand_back(job)

    def run(self, task: Task) -> Failure | None:
        """A subject's jobs go to one worker, which remembers their files, unless another has nothing else to do."""
        owner = task.identity.get("subject", task.script.stem)
        job = _Queued(task, zlib.crc32(owner.encode()) % len(self._processes))
        with self._lock:
            self._waiting.append(job)
            if self._idle:
                place = min(self._idle, key=lambda each: (self._processes[each] is None, each != job.own))
                self._idle.remove(place)
                threading.Thread(target=self._feed, args=(place,), daemon=True).start()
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
    """Hand a rule's script to a warm worker. Its log is written only if it fails."""
    named = {key: [str(paths)] if isinstance(paths, str) else list(map(str, paths)) for key, paths in inputs.items()}
    out, log_file = Path.cwd(), Path(log[0]).absolute()
    task = replace(params.options.task, inputs=named, outputs={k: str(path) for k, path in outputs.items()}, out=out)
    log_file.unlink(missing_ok=True)
    if failure := run(task, cores):
        failures[log_file] = failure.message
        with suppress(OSError):  # the disk may be full
            write_text(log_file, f"{failure.message}\n\n{failure.details}".strip() + "\n")
        raise JobFailed(failure.message)
