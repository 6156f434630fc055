"""`gaitdrift demo`, `reproduce` and `analyze`: run a study through Snakemake, in this process."""

import io
import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import nullcontext, redirect_stderr, suppress
from pathlib import Path
from typing import Any

from loky import cpu_count
from snakemake.cli import args_to_api, parse_args, parse_config
from snakemake.logging import logger
from snakemake_interface_common.exceptions import ApiError, WorkflowError
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from gaitdrift.engine import datasets as known
from gaitdrift.engine import folder, library_warnings, outdated, slurm, stops, summary
from gaitdrift.engine.datasets import QUICK, Datasets, mirror_folder
from gaitdrift.engine.progress import Progress, Started
from gaitdrift.engine.workers import jobs_under_way
from gaitdrift.errors import InputError
from gaitdrift.io.files import write_text
from gaitdrift.layout import ROOT, SNAKEFILE, WORKFLOW
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import merged
from gaitdrift.options.yaml_text import read_yaml, typed_overrides
from gaitdrift.studies.sources import SOURCES

_LOOKS = ("dryrun", "lint", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "list_rules")


def _parse(arguments: Sequence[str]) -> tuple[Any, Any]:
    """Snakemake's parser and arguments, with its profiles applied."""
    own = ["--snakefile", str(SNAKEFILE), "--workflow-profile", str(ROOT / "profiles" / "default")]
    with redirect_stderr(io.StringIO()) as said:  # it announces the profiles
        try:
            return parse_args([*own, *arguments])
        except SystemExit as stop:
            if stop.code:
                raise InputError(said.getvalue().strip().rpartition("\n")[2].replace(": error:", ":")) from None
            raise


def _executes(args: Any) -> bool:
    return not (any(getattr(args, flag) for flag in _LOOKS) or (args.report and not args.report_after_run))


def _plugin(args: Any) -> Any:
    return ExecutorPluginRegistry().get_plugin(args.executor or "local")


def _on_cluster(args: Any) -> bool:
    return not _plugin(args).common_settings.local_exec


def _answer_first(datasets: Datasets, args: Any, progress: Progress) -> None:
    """Run the jobs that the answers rest on before all others, and print the answers as soon as they are there."""
    chosen = {each.name: each for each in datasets.chosen() if each.recordings}
    if not (args.prioritize or args.until or args.omit_from):
        args.prioritize = [f"{name}/tables/answers.csv" for name in chosen]

    def say(job: Started) -> None:
        if job.rule == "judge_effects" and job.place.dataset in chosen:
            summary.first_answers(chosen[job.place.dataset])

    progress.when_finished = say


def execute(
    datasets: Datasets, target: str, arguments: Sequence[str], before_jobs: Callable[[], None] | None = None
) -> tuple[bool, Progress]:
    """Run Snakemake. Returns whether all went well, and what it did."""
    parser, args = _parse(["--directory", str(datasets.out), target, *arguments])
    # No rule has an environment of its own, but Snakemake would look for conda all the same.
    args.use_conda, args.software_deployment_method = False, set()
    if _on_cluster(args):
        args.cores = datasets.workers = args.cores or 1  # of each submission
        args.config = [*(args.config or []), "prepared=1"]
        if args.default_resources:  # a site's default time would be added up over a submission's jobs
            args.default_resources["runtime"] = 0
        if _executes(args):
            datasets.save()
    else:
        datasets.workers = args.cores or cpu_count()
        args.cores = jobs_under_way(datasets.workers)
        args.max_jobs_per_timespan = None  # any limit starts a timer, and one more round of scheduling, for each job
    progress = Progress(
        show_bar=_executes(args) and target != "download", verbose=args.verbose, before_jobs=before_jobs
    )
    if target == "analyze" and _executes(args) and not _on_cluster(args):
        _answer_first(datasets, args, progress)
    known.prepared = datasets
    logger.addFilter(progress)
    try:
        with stops.reported(_plugin(args), progress.stops.append) if _on_cluster(args) else nullcontext():
            return args_to_api(args, parser), progress
    except (ApiError, WorkflowError) as error:
        raise InputError(f"Snakemake: {error}") from None
    finally:
        known.prepared = None
        progress.close()
        logger.removeFilter(progress)


def _stop_at_once(number: int, _frame: object) -> None:
    """Do not wait for a long job such as a download: a run can be killed at any moment, and its workers end with it."""
    os.write(2, b"\nStopped. The same command carries on from here.\n")
    os._exit(128 + number)


def _stop_on_signals() -> None:
    """Snakemake's scheduler takes SIGTERM over, to finish all the jobs that it has begun. So this is called again."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop_at_once)


def _snakemake_arguments(request: Namespace) -> list[str]:
    arguments = ["--dry-run"] if request.dry_run else []
    if request.profile:
        built_in = WORKFLOW / "profiles" / request.profile
        arguments += ["--profile", str(built_in) if built_in.is_dir() else request.profile]
    if request.cores:
        arguments += ["--cores", str(request.cores)]
    return [*arguments, *request.snakemake_args]


def _datasets(request: Namespace, args: Any) -> Datasets:
    files = [read_yaml(Path(file)) for file in args.configfile or []]
    try:
        overrides = merged({}, *files, typed_overrides(parse_config(args.config)))
    except ValueError as error:
        raise InputError(f"--config: {error} For a nested option write filter='{{cutoff_hz: 10}}'.") from None
    command = request.command
    study = load_study(command, request.study, getattr(request, "datasets", ()), overrides)
    mirror = mirror_folder(request.mirror) if command == "reproduce" else None
    target = "sensitivity" if getattr(request, "sensitivity", False) else command
    target = QUICK if getattr(request, "quick", False) else target
    return Datasets(
        {command: study.datasets}, SOURCES, study.folder, request.out.resolve(), mirror, target, study_file=study.file
    )


def _run(request: Namespace, arguments: list[str], args: Any) -> int:
    began = time.monotonic()
    datasets, executes, on_cluster = _datasets(request, args), _executes(args), _on_cluster(args)
    if args.use_conda or args.software_deployment_method:
        print(f"--sdm is ignored: every job runs in gaitdrift's own environment, {sys.prefix}.", file=sys.stderr)
    if executes:
        folder.lock(datasets.out)
        folder.remove_untrusted_outputs(datasets.out)
    if executes and args.executor == "slurm":
        arguments = [*slurm.prepare(args.default_resources or {}, datasets.out), *arguments]
    before_jobs = None if on_cluster else _stop_on_signals  # there, Snakemake cancels its submissions instead
    if not on_cluster:
        _stop_on_signals()
        # A job passes through several threads on its way to a worker, and each would wait 5 ms for the scheduler's.
        sys.setswitchinterval(0.0002)
    datasets.chosen()
    if executes and not all((datasets.out / path).exists() for path in datasets.downloads()):
        succeeded, progress = execute(datasets, "download", arguments, before_jobs)
        if not succeeded:
            return summary.failures(datasets, progress)
        datasets.listed.clear()  # to list what the archives really hold
        datasets.chosen()
    succeeded, progress = execute(datasets, datasets.target, arguments, before_jobs)
    if not succeeded:
        return summary.failures(datasets, progress) if executes else 1
    with suppress(BrokenPipeError):  # the run has succeeded, even if its reader, such as `head`, has seen enough
        if executes:
            summary.success(datasets, progress, time.monotonic() - began)
        elif args.dryrun:
            summary.dry_run(progress)
    return 0


def _leave_failed(out: Path) -> None:
    """Mark an earlier report, even if this run never began. The folder of a run that is still going is left alone."""
    if (out / outdated.PAGE).exists():
        with suppress(InputError, OSError):
            folder.lock(out)
            outdated.mark(out)
    with suppress(OSError):
        summary.say_if_outdated(out)


def main(request: Namespace) -> int:
    arguments, out, status = _snakemake_arguments(request), request.out.resolve(), None
    _, args = _parse(arguments)
    if not _executes(args):
        return _run(request, arguments, args)
    with library_warnings.collected() as texts:
        try:
            status = _run(request, arguments, args)
        finally:
            if status != 0:
                _leave_failed(out)
    with suppress(OSError):
        (log := out / "logs" / "gaitdrift.log").unlink(missing_ok=True)
        if texts:
            write_text(log, library_warnings.as_log(texts))
    return status
