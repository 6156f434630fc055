"""Run a study through Snakemake, in this process."""

import io
import time
from collections.abc import Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaitdrift.config.study import load_study, merged
from gaitdrift.config.yaml_text import read_yaml
from gaitdrift.engine import folder, session, summary
from gaitdrift.engine.plan import Plan, make_plan
from gaitdrift.engine.progress import Progress
from gaitdrift.layout import ROOT, WORKFLOW


@dataclass(frozen=True)
class Request:
    """What the command line asked for."""

    command: str
    out: Path
    cores: int
    study_file: Path | None = None
    datasets: Sequence[str] = ()
    mirror: Path | None = None
    profile: str | None = None
    sensitivity: bool = True
    dry_run: bool = False
    snakemake_args: Sequence[str] = ()


def _parse(request: Request, target: str) -> tuple[Any, Any]:
    from snakemake.cli import parse_args

    arguments = [target, "--snakefile", str(ROOT / "Snakefile"), "--directory", str(request.out)]
    arguments += ["--workflow-profile", str(WORKFLOW / "profiles" / "default"), "--cores", str(request.cores)]
    if request.profile:
        built_in = WORKFLOW / "profiles" / request.profile
        arguments += ["--profile", str(built_in) if built_in.is_dir() else request.profile]
    if request.dry_run:
        arguments.append("--dry-run")
    with redirect_stderr(io.StringIO()) as said:  # it announces the profiles
        try:
            return parse_args([*arguments, *request.snakemake_args])
        except SystemExit as stop:
            raise SystemExit(said.getvalue().strip().splitlines()[-1] if stop.code else 0) from None


def _execute(request: Request, plan: Plan, target: str) -> tuple[bool, Progress]:
    from snakemake.cli import args_to_api
    from snakemake.logging import logger

    parser, args = _parse(request, target)
    progress = Progress(plan, show_bar=not args.dryrun and target != "download", verbose=args.verbose)
    session.active_plan = plan
    logger.addFilter(progress)
    try:
        return args_to_api(args, parser), progress
    finally:
        progress.close()
        logger.removeFilter(progress)


def _overrides(args: Any) -> dict[str, Any]:
    from snakemake.cli import parse_config

    files = [read_yaml(Path(file)) for file in args.configfile or []]
    return merged({}, *files, session.typed_overrides(parse_config(args.config)))


def run(request: Request) -> int:
    """Plan, run and summarise. Returns the exit status."""
    began = time.monotonic()
    _, args = _parse(request, request.command)
    study = load_study(request.command, request.study_file, request.datasets, _overrides(args))

    def planned() -> Plan:
        plan = make_plan(study, request.out, request.mirror, sensitivity=request.sensitivity)
        if not args.dryrun:
            plan.save()
        return plan

    held = None if args.dryrun else folder.lock(request.out)
    plan = planned()
    if not args.dryrun and not all((plan.out / path).exists() for path in plan.downloads):
        # Plan again afterwards, from what the archives really hold.
        succeeded, progress = _execute(request, plan, "download")
        if not succeeded:
            return summary.failures(plan, progress)
        plan = planned()
    if not args.dryrun:
        folder.remove_stale_outputs(plan)
    succeeded, progress = _execute(request, plan, request.command)
    del held
    if not succeeded:
        return summary.failures(plan, progress)
    if args.dryrun:
        summary.dry_run(progress)
    else:
        summary.success(plan, progress, time.monotonic() - began)
    return 0
