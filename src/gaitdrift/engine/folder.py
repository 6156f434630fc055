"""Look after the output folder: one run at a time, and nothing left over from earlier ones."""

import atexit
import json
import os
import shutil
import socket
import sys
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from gaitdrift.engine.plan import Plan
from gaitdrift.errors import InputError
from gaitdrift.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.sources.remote import DOWNLOAD

_held: dict[Path, BaseFileLock] = {}


def lock(out: Path) -> None:
    """Take the folder for this process. The system lets go of it when the process ends, however it ends."""
    if out in _held:
        return
    owner = out / STATE / "owner"
    held = FileLock(out / STATE / "lock", thread_local=False)
    try:
        owner.parent.mkdir(parents=True, exist_ok=True)
        held.acquire(timeout=0)
        was_killed = owner.exists()
        write_text(owner, f"process {os.getpid()} on {socket.gethostname()}")
    except Timeout:
        who = owner.read_text() if owner.exists() else "starting"
        raise InputError(f"{out}: another run ({who}) is using this folder. Wait, or choose another --out.") from None
    except OSError as error:
        raise InputError(f"{out}: cannot write here ({error.strerror}). Choose another --out.") from None
    _held[out] = held
    atexit.register(owner.unlink, missing_ok=True)
    if was_killed:
        print("A run in this folder was killed and left a stale lock. Carrying on where it stopped.", file=sys.stderr)
        shutil.rmtree(out / ".snakemake" / "locks", ignore_errors=True)
        for part in out.rglob(".*.part"):
            part.unlink(missing_ok=True)


def remove_stale_outputs(plan: Plan) -> None:
    """Delete what earlier runs made for these datasets and this one does not, such as a removed recording's files.

    Only outputs of jobs are ever deleted. Downloads stay, and so does a sensitivity grid unless one is run.
    """
    record = plan.out / STATE / "outputs.json"
    made: dict[str, list[str]] = {}
    with suppress(OSError, ValueError):
        made = json.loads(record.read_text())
    planned: dict[str, list[str]] = {}
    for node in plan.nodes:
        if node.rule != DOWNLOAD.rule:
            in_grid = node.folder != node.dataset
            planned.setdefault(node.dataset + "/sensitivity" * in_grid, []).extend(node.outputs.values())
    # Without Snakemake's records nobody knows what settings the outputs came from, so none can be trusted.
    has_records = (plan.out / ".snakemake").is_dir()
    for part, paths in planned.items():
        for path in set(made.get(part, [])).difference(paths) if has_records else {*made.get(part, []), *paths}:
            (plan.out / path).unlink(missing_ok=True)
    write_text(record, json.dumps(made | planned))
