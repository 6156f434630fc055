"""Give the Snakefile its plan, whether gaitdrift, `snakemake` or a cluster job is reading it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gaitdrift.config.study import load_study, merged, nested
from gaitdrift.config.yaml_text import parse_yaml
from gaitdrift.engine import folder
from gaitdrift.engine.plan import Plan, make_plan
from gaitdrift.errors import InputError

# Set by the gaitdrift command, which runs Snakemake in its own process.
active_plan: Plan | None = None
_locks: list[object] = []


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
        return merged({}, *(nested(key, typed_overrides(item)) for key, item in value.items()))
    if isinstance(value, list):
        return [typed_overrides(item) for item in value]
    return parse_yaml(value, "--config") if isinstance(value, str) and value.replace(".", "").isalnum() else value


def open_plan(workflow: Any, config: Mapping[str, Any]) -> Plan:
    """The plan for the target named on Snakemake's command line."""
    if active_plan:
        return active_plan
    out = Path.cwd() if workflow.overwrite_workdir else Path("results").resolve()
    if not workflow.is_main_process:
        return Plan.load(out)
    targets = set(workflow.dag_settings.targets) if workflow.dag_settings else set()
    command = "demo"
    if "analyze" in targets:
        command = "analyze"
    elif targets & {"reproduce", "download", "sensitivity"}:
        command = "reproduce"
    overrides = dict(config)
    study_file, mirror = overrides.pop("study", None), overrides.pop("mirror", None)
    try:
        study = load_study(command, study_file and Path(study_file), overrides=typed_overrides(overrides))
        executing = not workflow.output_settings.dryrun
        if executing:
            _locks.append(folder.lock(out))
        sensitivity = command != "reproduce" or "sensitivity" in targets
        plan = make_plan(study, out, mirror_folder(mirror) if command == "reproduce" else None, sensitivity=sensitivity)
    except InputError as error:
        raise SystemExit(str(error)) from None
    if executing:
        plan.save()
        folder.remove_stale_outputs(plan)
    return plan
