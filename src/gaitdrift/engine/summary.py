"""What the terminal says at the end of a run."""

import csv
import json
import sys
from collections import Counter, defaultdict

from gaitdrift.engine.cluster import CLOSE
from gaitdrift.engine.plan import Plan
from gaitdrift.engine.progress import Progress
from gaitdrift.engine.rules import log_path
from gaitdrift.files import write_text
from gaitdrift.layout import STATE

_MOST_FAILURES = 20
_MOST_NAMES = 4


def _record(plan: Plan, progress: Progress) -> None:
    jobs = [[job.node.rule, job.node.name, job.reason] for job in progress.started.values()]
    write_text(plan.out / STATE / "last_run.json", json.dumps(jobs))


def dry_run(progress: Progress) -> None:
    """List what would run and why, a line for each dataset, rule and reason."""
    groups = defaultdict(list)
    for job in progress.started.values():
        groups[job.node.dataset, job.node.rule, job.reason].append(job.node.name)
    print(f"{len(progress.started)} jobs would run." if groups else "Nothing to do: all is up to date.")
    for (dataset, rule, reason), names in sorted(groups.items(), key=lambda item: (not item[0][0], item[0][0])):
        shown = ", ".join(sorted(filter(None, names))[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
        print(f"{len(names):6}  {dataset or '(all)':18} {rule:26} {reason}" + (f": {shown}" if names[0] else ""))


def success(plan: Plan, progress: Progress | None, elapsed_s: float) -> None:
    """Say how much ran, how the published claims fared, and where the report is."""
    if progress:
        _record(plan, progress)
    total = sum(node.rule != CLOSE.rule for node in plan.nodes)
    ran = len(progress.started) if progress else 0
    print(f"Ran {ran} of {total} jobs in {elapsed_s:.0f} s." if ran else "Nothing to do: all is up to date.")
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    if (scorecard := plan.out / "reproduction.csv").exists():
        with scorecard.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                verdicts[row["dataset"]][row["verdict"]] += 1
    cohorts = {node.dataset: node for node in plan.nodes if node.dataset and not node.identity}
    for dataset, node in cohorts.items():
        claims = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts[dataset].items()))
        if facts := list(filter(None, ["simulated" * node.simulated, node.coverage, claims and f"claims: {claims}"])):
            print(f"  {dataset}: {'; '.join(facts)}")
    if (plan.out / "report.html").exists():
        print(f"Report: {plan.out / 'report.html'}")


def failures(plan: Plan, progress: Progress) -> int:
    """Give each failed job's message once, and how to go on. Returns the exit status."""
    messages: dict[str, None] = {}
    recordings = set()
    for node in progress.failed.values():
        log = plan.out / log_path(node.rule, node.folder, node.name)
        # A cluster job leaves only its log, and a full disk leaves none.
        said = log.read_text(encoding="utf-8") if log.exists() else plan.failures.get(node.path, "")
        message, _, traceback = said.strip().partition("\n\nTraceback")
        if message:
            messages[message + (f" ({log})" if traceback else "")] = None
            if node.checksums and not traceback and "condition" in node.identity:
                recordings.add("/".join(filter(None, node.identity.values())))
    if progress.failed and not messages and plan.needs:
        messages[f"The cluster stopped a submission on every attempt. See its log in {plan.out}/.snakemake."] = None
    for message in list(messages)[:_MOST_FAILURES]:
        print(f"error: {message}", file=sys.stderr)
    if len(messages) > _MOST_FAILURES:
        print(f"... and {len(messages) - _MOST_FAILURES} more, in {plan.out / 'logs'}", file=sys.stderr)
    print("The run is not complete, and the report was not updated. What finished is kept.", file=sys.stderr)
    if recordings:
        listed = json.dumps(sorted(recordings), ensure_ascii=False)
        print(f"To go on without these recordings, add to their dataset: exclude: {listed}", file=sys.stderr)
    _record(plan, progress)
    return 1
