"""Run a study through Snakemake, in this process."""

import os
import signal
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from loky import cpu_count

from gaitdrift.config.study import load_study, merged
from gaitdrift.config.yaml_text import read_yaml
from gaitdrift.engine import session, summary
from gaitdrift.engine.plan import Plan
from gaitdrift.engine.progress import Progress
from gaitdrift.errors import InputError
from gaitdrift.layout import ROOT, WORKFLOW

# Snakemake has this many jobs under way for each worker, so that none idles while it does its bookkeeping.
_JOBS_PER_WORKER = 4


@dataclass(frozen=True)
class Request:
    """What the command line asked for."""

    command: str
    out: Path
    cores: int | None = None
    study_file: Path | None = None
    datasets: Sequence[str] = ()
    mirror: Path | None = None
    profile: str | None = None
    sensitivity: bool = True
    dry_run: bool = False
    snakemake_args: Sequence[str] = ()


def _parse(request: Request, target: str) -> tuple[Any, Any, session.Mode]:
    arguments = [target, "--snakefile", str(ROOT / "Snakefile"), "--directory", str(request.out)]
    arguments += ["--workflow-profile", str(WORKFLOW / "profiles" / "default")]
    if request.profile:
        built_in = WORKFLOW / "profiles" / request.profile
        arguments += ["--profile", str(built_in) if built_in.is_dir() else request.profile]
    if request.cores:
        arguments += ["--cores", str(request.cores)]
    if request.dry_run:
        arguments.append("--dry-run")
    return session.parse_snakemake([*arguments, *request.snakemake_args])


def _tune_for_short_jobs(args: Any, workers: int) -> None:
    """Keep the workers fed, and the scheduler's time in proportion to the number of jobs."""
    from snakemake.scheduling.job_scheduler import JobScheduler

    args.cores = workers * _JOBS_PER_WORKER
    args.max_jobs_per_timespan = None  # any limit starts a timer, and one more round of scheduling, for each job
    # A job passes through several threads on its way to a worker, and each would wait 5 ms for the scheduler's.
    sys.setswitchinterval(0.0002)
    # Snakemake lists all unfinished jobs each time one ends. The greedy scheduler never reads that list, and
    # nothing else does when failures do not stop the run.
    if args.scheduler == "greedy" and args.keep_going:
        JobScheduler.remaining_jobs = ()


def _stop_at_once(*_: object) -> None:
    """On Ctrl-C, do not wait for a long job such as a download: a run can be killed at any moment."""
    os.write(2, b"\nStopped. The same command carries on from here.\n")
    os._exit(130)


def _execute(request: Request, plan: Plan, target: str) -> tuple[bool, Progress]:
    from snakemake.cli import args_to_api
    from snakemake.logging import logger
    from snakemake_interface_common.exceptions import ApiError, WorkflowError

    parser, args, mode = _parse(request, target)
    if mode.on_cluster:
        args.cores = args.cores or 1  # of each submission
    else:
        signal.signal(signal.SIGINT, _stop_at_once)  # on a cluster, Snakemake cancels its submissions instead
        plan.workers = args.cores or cpu_count()
        _tune_for_short_jobs(args, plan.workers)
    progress = Progress(plan, show_bar=mode.executes and target != "download", verbose=args.verbose)
    session.active_plan = plan
    logger.addFilter(progress)
    try:
        return args_to_api(args, parser), progress
    except (ApiError, WorkflowError) as error:
        raise InputError(f"Snakemake: {error}") from None
    finally:
        progress.close()
        logger.removeFilter(progress)


def _overrides(args: Any) -> dict[str, Any]:
    from snakemake.cli import parse_config

    files = [read_yaml(Path(file)) for file in args.configfile or []]
    try:
        return merged({}, *files, session.typed_overrides(parse_config(args.config)))
    except ValueError as error:
        raise InputError(f"--config: {error} For a nested option write filter='{{cutoff_hz: 10}}'.") from None


def run(request: Request) -> int:
    """Plan, run and summarise. Returns the exit status."""
    began = time.monotonic()
    _, args, mode = _parse(request, request.command)
    study = load_study(request.command, request.study_file, request.datasets, _overrides(args))
    plan = session.prepare(study, request.out, request.mirror, mode, sensitivity=request.sensitivity)
    if mode.executes and not all((plan.out / path).exists() for path in plan.downloads):
        succeeded, progress = _execute(request, plan, "download")
        if not succeeded:
            return summary.failures(plan, progress)
        # Plan again, from what the archives really hold.
        plan = session.prepare(study, request.out, request.mirror, mode, sensitivity=request.sensitivity)
    succeeded, progress = _execute(request, plan, request.command)
    if not succeeded:
        return summary.failures(plan, progress) if mode.executes else 1
    if mode.executes:
        summary.success(plan, progress, time.monotonic() - began)
    elif args.dryrun:
        summary.dry_run(progress)
    return 0
