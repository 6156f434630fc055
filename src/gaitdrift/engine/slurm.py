"""Before anything is submitted: check that SLURM can take the run, and prevent what would make it hang."""

import getpass
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE

_PATIENCE_S = 60


def _ask(*command: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=_PATIENCE_S)
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))


def _names(resources: Mapping[str, Any], key: str) -> list[str]:
    """Those that a default resource lists. None if it is an expression, which only a job can evaluate."""
    text = str(resources[key].raw).strip("'\"") if key in resources else ""
    return re.findall(r"[^,\s]+", text) if re.fullmatch(r"[\w.@,\s-]+", text) else []


def _check(resources: Mapping[str, Any]) -> None:
    """Refuse an account or a partition that SLURM does not have, among Snakemake's default resources."""
    if not shutil.which("sbatch"):
        raise InputError("There is no sbatch here. Run on the cluster's login node, or leave --profile out.")
    if any(key in resources for key in ("cluster", "clusters", "slurm_cluster")):
        return  # another cluster's, which these commands would not list
    listed = _ask("sinfo", "--all", "--noheader", "--format", "%R")
    if listed.returncode:
        said = listed.stderr.strip().rpartition("\n")[2]
        raise InputError(f"SLURM does not answer ({said}). Load your site's SLURM module, or check SLURM_CONF.")
    partitions = listed.stdout.split()
    for name in _names(resources, "slurm_partition"):
        if partitions and name not in partitions:
            raise InputError(f'slurm_partition: there is no partition "{name}". {did_you_mean(name, partitions)}')
    if wanted := _names(resources, "slurm_account"):
        user = getpass.getuser()
        asked = _ask("sacctmgr", "--noheader", "--parsable2", "list", "associations", f"user={user}", "format=account")
        accounts = set(asked.stdout.lower().split()) if asked.returncode == 0 else set()
        for name in wanted:
            if accounts and name.lower() not in accounts:
                raise InputError(f'slurm_account: {user} has no account "{name}". {did_you_mean(name, accounts)}')


def _keeps_accounts() -> bool:
    """Whether the site keeps job accounts. Without them, the plugin would ask sacct about its jobs for ever."""
    return _ask("sacct", "--noheader", "--allocations", "--starttime", "now").returncode == 0


def _notice_cancelled_jobs() -> None:
    """sacct says "CANCELLED by 1000", which the plugin takes for a job that is still running."""
    plugin: Any = import_module("snakemake_executor_plugin_slurm")
    if not (query := getattr(plugin, "query_job_status", None)):
        return

    async def first_words(*arguments: Any, **options: Any) -> Any:
        states, duration_s = await query(*arguments, **options)
        return states and {job: state.partition(" ")[0] for job, state in states.items()}, duration_s

    plugin.query_job_status = first_words


def _hand_on_configuration(out: Path) -> None:
    """The plugin drops SLURM_CONF before it calls srun on a node. So an srun that sets it again goes first in PATH."""
    if not (configuration := os.environ.get("SLURM_CONF")):
        return
    if "SLURM_JOB_ID" in os.environ:  # within a job the plugin would drop them all here too, SLURM_CONF among them
        for name in [name for name in os.environ if name.startswith("SLURM_")]:
            del os.environ[name]
    os.environ["SLURM_CONF"] = str(Path(configuration).absolute())
    settings = " ".join(f"{name}={shlex.quote(os.environ[name])}" for name in ("SLURM_CONF", "PATH"))
    srun = out / STATE / "bin" / "srun"
    write_text(srun, f'#!/bin/sh\nexport {settings}\nexec srun "$@"\n')
    srun.chmod(0o755)
    os.environ["PATH"] = f"{srun.parent}{os.pathsep}{os.environ['PATH']}"


def prepare(resources: Mapping[str, Any], out: Path) -> list[str]:
    """Returns the further arguments that Snakemake needs at this site."""
    _check(resources)
    _notice_cancelled_jobs()
    _hand_on_configuration(out)
    return [] if _keeps_accounts() else ["--slurm-status-command=squeue"]
