"""Worker processes. Importing NumPy, SciPy and xarray takes longer than most jobs do, so they are kept warm."""

import atexit
import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import product
from typing import Any, TypeVar

import psutil
from loky import ProcessPoolExecutor

from gaitdrift.engine import library_warnings

Result = TypeVar("Result")

# Jobs run side by side, so each keeps to one thread; this also makes sums independent of the number of cores.
WORKER_ENVIRONMENT = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
) | {
    "MPLBACKEND": "Agg",
    # glibc would hand each large array's memory back to the system, and have it cleared again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**26),
    "HDF5_USE_FILE_LOCKING": "FALSE",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1.5e9",  # imports alone pass loky's default, at which it replaces a worker
}
# Those that reading a recording needs come first, since the planning may wait for that.
_LIBRARIES = (("xarray", "netCDF4", "scipy.signal", "scipy.interpolate"), ("numba", "matplotlib.figure"))

_spare: list[ProcessPoolExecutor] = []


def collect_seldom() -> None:
    """Python's collector otherwise walks the libraries' half a million objects again and again."""
    gc.set_threshold(50_000, 10, 5)


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        # On Windows getppid never changes, and in a venv it gives a launcher and not the parent.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    collect_seldom()
    library_warnings.divert()  # those of imports; a job's own go to its log
    atexit.register(os._exit, 0)  # the run would wait for Python's tidying up
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _pool(size: int) -> ProcessPoolExecutor:
    # After a kill, loky's helper process clears up its semaphores, and need not tell the user.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    return ProcessPoolExecutor(size, initializer=_start_worker, initargs=(os.getpid(),), env=WORKER_ENVIRONMENT)


def new_worker() -> ProcessPoolExecutor:
    """Each worker has a pool of its own, so that its death does not end the others."""
    with suppress(IndexError):
        return _spare.pop(0)
    return _pool(1)


def _import(modules: Sequence[str]) -> None:
    gc.disable()
    for name in modules:
        import_module(name)
    gc.freeze()
    gc.enable()


def on_the_side(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call in a worker that is warming up, if there is one, which spares this process the numerical libraries."""
    if _spare:
        with suppress(BrokenExecutor):
            return _spare[0].submit(function, *arguments).result()
    return function(*arguments)


@contextmanager
def warming_up(count: int) -> Iterator[None]:
    """While this process plans a run, start some workers on another core, one after the other."""
    _spare[:] = workers = [_pool(1) for _ in range(count)]

    def warm_up() -> None:
        with suppress(RuntimeError):  # the run is over, or a job will report that its worker died
            for modules, worker in product(_LIBRARIES, workers):
                worker.submit(_import, modules).result()

    threading.Thread(target=warm_up, daemon=True).start()
    try:
        yield
    finally:
        while _spare:
            _spare.pop().shutdown(kill_workers=True)


class Helpers:
    """Processes that share a loop with this one, once they have imported a module."""

    def __init__(self, count: int, module: str) -> None:
        self._pool = None
        self._futures: dict[int, Future] = {}
        if count:
            self._pool = _pool(count)
            for _ in range(count):
                self._pool.submit(_import, [module])

    def map(self, function: Callable[..., Result], items: Sequence[tuple]) -> list[Result]:
        """Call with each item's arguments. They work from the first on, and this process from the last.

        It also takes over any item that they fail at, so that an error is raised here.
        """
        with suppress(BrokenExecutor):
            self._futures = {at: self._pool.submit(function, *item) for at, item in enumerate(items) if self._pool}
        results = []
        for at in reversed(range(len(items))):
            theirs = self._futures.get(at)
            if theirs and not theirs.cancel() and not theirs.exception():
                results.append(theirs.result())
            else:
                results.append(function(*items[at]))
        return results[::-1]

    def close(self) -> None:
        for future in self._futures.values():
            future.cancel()
        if self._pool:
            self._pool.shutdown()
