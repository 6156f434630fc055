"""One run of a script, and why it failed."""

import errno
import runpy
import traceback
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from gaitdrift.engine import library_warnings
from gaitdrift.errors import InputError
from gaitdrift.io.files import replacing, write_text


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
    log: Path | None = None

    @property
    def facts(self) -> dict[str, Any]:
        """Everything that its result depends on, apart from its inputs and its code."""
        files = [(path.name, checksum) for path, checksum in self.checksums.items()]
        return self.params | {"identity": [self.identity, self.simulated], "coverage": self.coverage, "file": files}


@dataclass(frozen=True)
class Failure:
    """Why a job failed: a message for the terminal, and a traceback for the log if it was not the input's fault."""

    message: str
    details: str = ""
    warned: str = ""  # by libraries, for the log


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
            "remembers": bool(task.identity),
            "files": [task.out / file for file in task.files],
        }
        _main(task.script)(Job(**vars(task) | placed))
        if unwritten := [key for key, path in outputs.items() if not path.exists()]:
            raise RuntimeError(f"{task.script.name} did not write {', '.join(unwritten)}")


def _disk_is_full(error: Exception) -> bool:
    # netCDF reports a full disk as an unspecific HDF error.
    full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return full or (isinstance(error, OSError | RuntimeError) and "HDF error" in str(error))


def _failure_of(task: Task) -> Failure | None:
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


def attempt(task: Task) -> Failure | None:
    """Run a script in this process. What the libraries warn of goes to the job's log."""
    with library_warnings.collected() as texts:
        failure = _failure_of(task)
    if failure:
        return replace(failure, warned=library_warnings.as_log(texts))
    if texts and task.log:
        with suppress(OSError):  # the results are whole, even if the disk is now full
            write_text(task.log, library_warnings.as_log(texts))
    return None
