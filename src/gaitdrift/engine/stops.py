"""Learn why a cluster refused or stopped a submission, and put that in the user's words.

Snakemake logs an executor's reason for a single job, but drops it for a group. So it is taken from the executor.
"""

import asyncio
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo

from gaitdrift.phrases import listed

_MORE_MEMORY = "Ask for more: -- --set-resources close_submission:mem_mb=8000"
_MORE_TIME = "Ask for more minutes: -- --set-resources close_submission:runtime=120"
_AFTERWORD = re.compile(r"\s+sbatch call:.*", re.DOTALL)  # the whole command and script
_REFUSAL = re.compile(r"The error message was '(.*)'")
_STATE = re.compile(r"SLURM status is: '(\w+)")
_LAST_LINES = 5
_MOST_NAMES = 3


@dataclass(frozen=True)
class Stop:
    """One failed attempt at a submission."""

    submission: str
    jobs: frozenset[int]
    said: str  # by the executor
    was_submitted: bool
    log: Path | None = None

    def _log_text(self) -> str:
        with suppress(OSError):
            return self.log.read_text(encoding="utf-8", errors="replace") if self.log else ""
        return ""

    def cause(self) -> str | None:
        """None if it only ended with an error, which its jobs' own logs may explain."""
        if not self.was_submitted:
            said = " ".join(self.said.split())
            if refusal := _REFUSAL.search(said):
                said = f"{refusal[1]}. Check the account, the partition and their limits."
            return f"could not be submitted: {said}"
        state, log = found[1] if (found := _STATE.search(self.said)) else "FAILED", self._log_text()
        # Without cgroups, SLURM calls a memory kill FAILED or CANCELLED.
        if state == "OUT_OF_MEMORY" or re.search("Exceeded job memory limit|oom[-_]kill", log):
            return f"ran out of memory. {_MORE_MEMORY}"
        if state == "TIMEOUT":
            return f"ran out of time. {_MORE_TIME}"
        return None if state == "FAILED" else f"ended as {state}. Run the same command again"

    def last_words(self) -> str:
        lines = self._log_text().strip().splitlines()[-_LAST_LINES:]
        return "\n    ".join(["failed before a job could say why:", *(lines or [self.said])])


def explained(stops: Iterable[Stop], *, by_own_log: set[int]) -> list[str]:
    """A message for each cause. Jobs `by_own_log` have said why they failed."""
    by_cause: dict[str, dict[str, Stop]] = {}
    for stop in stops:
        if cause := stop.cause() or (None if stop.jobs & by_own_log else stop.last_words()):
            by_cause.setdefault(cause, {})[stop.submission] = stop
    messages = []
    for cause, stopped in by_cause.items():
        log = stopped[min(stopped)].log
        where = f"\n  Log: {log}" if log and log.exists() else ""
        messages.append(f"On the cluster, {listed(sorted(stopped), _MOST_NAMES)} {cause}{where}")
    return messages


@contextmanager
def reported(plugin: Any, tell: Callable[[Stop], None]) -> Iterator[None]:
    """Have a cluster's executor plugin tell of every failed attempt."""
    original = plugin.executor

    class Executor(original):  # type: ignore[misc, valid-type]
        def print_job_error(self, job_info: Any, msg: str | None = None, **details: Any) -> None:
            job, logs = job_info.job, [Path(log).absolute() for log in details.get("aux_logs") or [] if log]
            name, members = (job.groupid, job.jobs) if job.is_group() else (job.name, [job])
            jobs, said = frozenset(member.jobid for member in members), _AFTERWORD.sub("", msg or "")
            tell(Stop(name, jobs, said, job_info.external_jobid is not None, logs[0] if logs else None))
            super().print_job_error(job_info, msg, **details)

        def run_job(self, job: Any) -> None:
            for log in job.log:  # an earlier run's would be taken for the cause, if this one never starts
                Path(log).unlink(missing_ok=True)
            # The SLURM plugin submits in a thread. Its handler of errors reads `job.rule`, which a group lacks, so
            # the thread would die unheard and the run wait for good.
            try:
                super().run_job(job)
            except AttributeError as error:
                if error.name != "rule" or error.__context__ is None:
                    raise
                self.report_job_error(SubmittedJobInfo(job), str(error.__context__))

        async def sleep(self) -> None:
            """End the pause between two looks at the queue, of up to three minutes, when the run is over."""
            pause = asyncio.ensure_future(super().sleep())
            while self.wait and not pause.done():
                await asyncio.wait([pause], timeout=0.5)

    plugin.executor = Executor
    try:
        yield
    finally:
        plugin.executor = original
