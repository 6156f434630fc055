"""Turn Snakemake's log into a progress bar, a list of the jobs that ran and why, and a list of failures."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass

from tqdm import tqdm

from gaitdrift.engine.rules import Place
from gaitdrift.engine.stops import Stop

# Snakemake's own reports of a failed job, which the job's log replaces.
_REPEATS = ("JobFailed", "At least one job did not complete", "Exiting because a job execution failed")
# What the SLURM plugin says of any sound run: without an account, SLURM takes the user's default one.
_CHATTER = ("No SLURM account given", "No account was given", "Unable to guess SLURM account", "should work reliably")
_PAIR = re.compile(r"<([\w.]+)=(\w+)>")  # see rules.TaskParam


@dataclass(frozen=True)
class Started:
    rule: str
    place: Place
    reason: str
    log: str


def short_reason(reason: str) -> str:
    """Snakemake's reason for running a job, in a few words."""
    if "Forced" in reason:
        return "forced"
    if "Missing output" in reason:
        return "not made yet"
    if "Incomplete output" in reason:
        return "left unfinished"
    before, _, now = reason.partition("Params have changed")[2].partition(" now: ")
    changed = [pair[0] for pair in _PAIR.findall(now) if pair not in _PAIR.findall(before)]
    if "Set of input files" in reason:
        return "its set of inputs changed"
    if changed:
        return f"{', '.join(sorted(changed))} changed"
    return "an earlier stage runs" if "updated by another job" in reason else "an input is newer"


class Progress(logging.Filter):
    """Sees every record of Snakemake's logger, and lets only unexpected warnings and errors through."""

    def __init__(self, *, show_bar: bool, verbose: bool, before_jobs: Callable[[], None] | None = None) -> None:
        super().__init__()
        self.started: dict[int, Started] = {}
        self.failed: dict[int, Started] = {}
        self.stops: list[Stop] = []  # on a cluster
        self._show_bar = show_bar
        self._verbose = verbose
        self._before_jobs = before_jobs
        self._bar: tqdm | None = None
        self.when_finished: Callable[[Started], None] = lambda _: None

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        event = str(fields.get("event", ""))
        if event == "run_info" and self._before_jobs:
            self._before_jobs()
        if event == "job_info" and fields["log"]:  # targets and closing jobs have none
            place = Place(*(fields["wildcards"].get(name, "") for name in Place._fields))
            job = Started(fields["rule_name"], place, short_reason(fields["reason"]), fields["log"][0])
            self.started.setdefault(fields["jobid"], job)
        elif event == "job_error" and fields["jobid"] in self.started:
            self.failed[fields["jobid"]] = self.started[fields["jobid"]]
        elif event == "job_finished":
            self.failed.pop(fields["job_id"], None)  # a retry went well
            if fields["job_id"] in self.started:
                self.when_finished(self.started[fields["job_id"]])
        elif event == "progress" and self._show_bar:
            self._advance(fields["done"], fields["total"])
        known = any(text in str(record.msg) for text in (*_REPEATS, *_CHATTER))
        expected = known or event in ("job_error", "group_error")
        return self._verbose or (record.levelno >= logging.WARNING and not expected)

    def _advance(self, done: int, total: int) -> None:
        if self._bar is None:
            self._bar = tqdm(total=total, unit="job", leave=False, disable=None, smoothing=0.02)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
