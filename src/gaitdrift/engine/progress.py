"""Turn Snakemake's log into a progress bar, a list of the jobs that ran and why, and a list of failures."""

import logging
import re
from dataclasses import dataclass

from tqdm import tqdm

from gaitdrift.engine.cluster import CLOSE
from gaitdrift.engine.graph import Node
from gaitdrift.engine.plan import Plan

# Snakemake's own reports of a failed job, which the job's log replaces.
_REPEATS = ("StageFailed", "At least one job did not complete", "Exiting because a job execution failed")
_PAIR = re.compile(r"<([\w.]+)=(\w+)>")  # see StageRule.settings


@dataclass(frozen=True)
class Started:
    node: Node
    reason: str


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
    if "Set of input files" in reason or "inputs" in changed:
        return "its set of inputs changed"
    if changed:
        return f"{', '.join(sorted(changed))} changed"
    return "an earlier stage runs" if "updated by another job" in reason else "an input is newer"


class Progress(logging.Filter):
    """Sees every record of Snakemake's logger, and lets only unexpected warnings and errors through."""

    def __init__(self, plan: Plan, *, show_bar: bool, verbose: bool) -> None:
        super().__init__()
        self.started: dict[str, Started] = {}
        self.failed: dict[str, Node] = {}
        self._plan = plan
        self._show_bar = show_bar
        self._verbose = verbose
        self._by_id: dict[int, Node] = {}
        self._bar: tqdm | None = None

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        event = str(fields.get("event", ""))
        if event == "job_info":
            if fields["rule_name"] in self._plan.stages and fields["rule_name"] != CLOSE.rule:
                node = self._plan.job(fields["rule_name"], fields["wildcards"])
                self._by_id[fields["jobid"]] = node
                reason = short_reason(fields["reason"])
                self.started.setdefault(node.path, Started(node, reason))
        elif event == "job_error" and (failed := self._by_id.get(fields["jobid"])):
            self.failed[failed.path] = failed
        elif event == "job_finished" and (finished := self._by_id.get(fields["job_id"])):
            self.failed.pop(finished.path, None)  # a retry went well
        elif event == "progress" and self._show_bar:
            self._advance(fields["done"], fields["total"])
        expected = event in ("job_error", "group_error") or any(text in str(record.msg) for text in _REPEATS)
        return self._verbose or (record.levelno >= logging.WARNING and not expected)

    def _advance(self, done: int, total: int) -> None:
        if self._bar is None:
            self._bar = tqdm(total=total, unit="job", leave=False, disable=None, smoothing=0.02)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
