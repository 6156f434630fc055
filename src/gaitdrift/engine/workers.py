"""Run jobs in warm worker processes: importing NumPy, SciPy and xarray takes longer than most jobs do."""

import errno
import os
import runpy
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from queue import LifoQueue
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from gaitdrift.engine.graph import Node
from gaitdrift.errors import InputError
from gaitdrift.files import remove_parts, replacing
from gaitdrift.layout import SCRIPTS

# Jobs run side by side, so each keeps to one thread; this also makes sums independent of the number of cores.
WORKER_ENVIRONMENT = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
) | {
    "MPLBACKEND": "Agg",
    "HDF5_USE_FILE_LOCKING": "FALSE",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1.5e9",  # imports alone pass loky's default, at which it replaces a worker
}


@dataclass(frozen=True)
class Failure:
    """Why a job failed: a message for the terminal, and a traceback for the log if it was not the input's fault."""

    message: str
    details: str = ""


@cache
def _script(rule: str) -> Callable[[Any], None]:
    return runpy.run_path(str(SCRIPTS / f"{rule}.py"), run_name=f"scripts.{rule}")["main"]


def run_here(node: Node, out: Path) -> None:
    """Run a job in this process. Its outputs get their names only once all of them are whole."""
    from gaitdrift.job import Job

    with ExitStack() as stack:
        outputs = {key: stack.enter_context(replacing(out / path)) for key, path in node.outputs.items()}
        inputs = {
            key: [out / path for path in value] if isinstance(value, list) else out / value
            for key, value in node.inputs.items()
        }
        job = Job(
            node.rule, node.dataset, node.name, node.identity, node.params, inputs, outputs, out,
            simulated=node.simulated, coverage=node.coverage, file_checksums=node.checksums,
        )  # fmt: skip
        _script(node.rule)(job)
        if unwritten := [key for key, path in outputs.items() if not path.exists()]:
            raise RuntimeError(f"scripts/{node.rule}.py did not write {', '.join(unwritten)}")


def _disk_is_full(error: Exception) -> bool:
    # netCDF reports a full disk as an unspecific HDF error.
    full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return full or (isinstance(error, OSError | RuntimeError) and "HDF error" in str(error))


def _attempt(node: Node, out: Path) -> Failure | None:
    try:
        run_here(node, out)
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        if _disk_is_full(error):
            return Failure(f"Cannot write to {out}: the disk or your quota is full. Free space and run again.")
        message = f"{node.path}: {node.rule} failed unexpectedly ({type(error).__name__}: {error})."
        return Failure(f"{message} Please report it with the log.", traceback.format_exc())
    return None


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class Workers:
    """At most `count` warm processes, for any number of threads. Each is a pool of one, so none takes another down."""

    def __init__(self, count: int) -> None:
        # After a kill, loky's helper process clears up its semaphores, and need not tell the user.
        os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
        self._idle: LifoQueue[ProcessPoolExecutor | None] = LifoQueue()
        for _ in range(count):
            self._idle.put(None)  # started at first need

    def run(self, node: Node, out: Path) -> Failure | None:
        """Run a job, and once more in a new process if its worker dies."""
        worker = self._idle.get()
        try:
            for _ in range(2):
                worker = worker or ProcessPoolExecutor(
                    1, initializer=_start_worker, initargs=(os.getpid(),), env=WORKER_ENVIRONMENT
                )
                try:
                    return worker.submit(_attempt, node, out).result()
                except BrokenProcessPool:
                    worker = None
                    for path in node.outputs.values():
                        remove_parts(out / path)
            return Failure(f"{node.path}: the worker died twice, most likely out of memory. Try fewer --cores.")
        finally:
            self._idle.put(worker)


_creating = threading.Lock()
_workers = cache(Workers)


def run(node: Node, out: Path, cores: int) -> Failure | None:
    """Run a job in a worker, from any thread."""
    with _creating:
        workers = _workers(cores)
    return workers.run(node, out)
