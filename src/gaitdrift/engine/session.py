"""Give the Snakefile its plan, whether gaitdrift, `snakemake` or a cluster job is reading it."""

import io
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaitdrift.config.study import Study, load_study
from gaitdrift.config.yaml_text import parse_yaml
from gaitdrift.engine import cluster, folder
from gaitdrift.engine.plan import Plan, make_plan
from gaitdrift.errors import InputError
from gaitdrift.layout import STATE

# Set by the gaitdrift command, which runs Snakemake in its own process.
active_plan: Plan | None = None


@dataclass(frozen=True)
class Mode:
    """How Snakemake was asked to run."""

    executes: bool = True  # not a dry run, a drawing of the graph, a lint or the like
    on_cluster: bool = False


def parse_snakemake(arguments: Sequence[str]) -> tuple[Any, Any, Mode]:
    """Snakemake's parser and arguments, with its profiles applied."""
    from snakemake.cli import parse_args
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

    with redirect_stderr(io.StringIO()) as said:  # it announces the profiles
        try:
            parser, args = parse_args(list(arguments))
        except SystemExit as stop:
            if stop.code:
                raise InputError(said.getvalue().strip().rpartition("\n")[2].replace(": error:", ":")) from None
            raise
    looks = ("dryrun", "lint", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "list_rules")
    only_looks = any(getattr(args, flag) for flag in looks) or (args.report and not args.report_after_run)
    local = ExecutorPluginRegistry().get_plugin(args.executor or "local").common_settings.local_exec
    return parser, args, Mode(not only_looks, not local)


def mirror_folder(given: str | Path | None) -> Path | None:
    """The mirror from the command line or else from GAITDRIFT_MIRROR."""
    chosen = given or os.environ.get("GAITDRIFT_MIRROR")
    if not chosen:
        return None
    if not Path(chosen).is_dir():
        raise InputError(f"The mirror {chosen} is not a folder. Check --mirror and GAITDRIFT_MIRROR.")
    return Path(chosen).resolve()


def typed_overrides(value: Any) -> Any:
    """Snakemake leaves the values inside `--config key={...}` as text."""
    if isinstance(value, Mapping):
        return {key: typed_overrides(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed_overrides(item) for item in value]
    plain = isinstance(value, str) and value.replace(".", "").replace("-", "").isalnum()
    return parse_yaml(value, "--config") if plain else value


def prepare(study: Study, out: Path, mirror: Path | None, mode: Mode, *, sensitivity: bool) -> Plan:
    """Plan a run and, if it will execute, make the output folder ready for it."""
    if mode.executes:
        folder.lock(out)
    plan = make_plan(study, out, mirror, sensitivity=sensitivity, on_cluster=mode.executes and mode.on_cluster)
    if mode.executes:
        plan.save()
        folder.remove_stale_outputs(plan)
        cluster.mark_groups_closed(plan.nodes, out)
    return plan


def _plan_for_snakemake(workflow: Any, config: Mapping[str, Any]) -> Plan:
    # Snakemake tells the Snakefile nothing of its targets, and report.html depends on them.
    _, args, mode = parse_snakemake(sys.argv[1:])
    overrides = dict(config)
    study_file, mirror = overrides.pop("study", None), overrides.pop("mirror", None)
    published = {"reproduce", "download", "sensitivity"}.intersection(args.targets)
    command = "reproduce" if published else "analyze" if "analyze" in args.targets else "demo"
    study = load_study(command, study_file and Path(study_file), overrides=typed_overrides(overrides))
    out = Path.cwd() if workflow.overwrite_workdir else Path("results").resolve()
    mirror = mirror_folder(mirror) if published else None
    return prepare(study, out, mirror, mode, sensitivity=not published or "sensitivity" in published)


def open_plan(workflow: Any, config: Mapping[str, Any]) -> Plan:
    """The plan of this run."""
    if active_plan:
        return active_plan
    if not workflow.is_main_process:
        return Plan.load(Path.cwd() if (Path.cwd() / STATE / "plan.json").exists() else Path("results").resolve())
    try:
        plan = _plan_for_snakemake(workflow, config)
    except InputError as error:
        raise SystemExit(f"error: {error}") from None
    plan.workers = workflow.resource_settings.cores or 1
    return plan
