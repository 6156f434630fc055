"""Look after the output folder: one run at a time, and nothing left over from earlier ones."""

import atexit
import json
import os
import shutil
import socket
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from gaitdrift.engine.datasets import PUT_BACK
from gaitdrift.errors import InputError
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE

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


def _made(out: Path) -> dict[str, list[str]]:
    """What the last run of each dataset, and of each sensitivity grid, set out to make."""
    with suppress(OSError, ValueError):
        return json.loads((out / STATE / "outputs.json").read_text())
    return {}


def _known(out: Path) -> set[str]:
    return {path for paths in _made(out).values() for path in paths}


def _has_records(out: Path) -> bool:
    """Whether Snakemake's records are there. Without them, it is unknown which settings gave the outputs."""
    return any(out.glob(".snakemake/metadata*/*")) or any(out.glob(".snakemake/metadata*.db"))


def remove_untrusted_outputs(out: Path) -> None:
    if not _has_records(out):
        for path in _known(out):
            (out / path).unlink(missing_ok=True)


def lost(out: Path, paths: list[str]) -> list[str]:
    """Those that an earlier run made, or failed to make, and that are not there."""
    known = _known(out).intersection(paths)
    missing = sorted(path for path in known if not (out / path).exists())
    if len(missing) < len(known) and not _has_records(out):
        cure = "Run the gaitdrift command without --dry-run to compute them again, or start from an empty folder."
        raise InputError(f"{out}: Snakemake's records of these results are lost, so none can be trusted. {cure}")
    return missing


def remove_stale_outputs(out: Path, paths: list[str]) -> None:
    """Delete what earlier runs made for these datasets and this one does not, such as a removed recording's files.

    Only outputs of jobs are ever deleted. Downloads stay, and so does a sensitivity grid unless one is run.
    """
    made, parts = _made(out), defaultdict(list)
    for path in paths:
        folders = path.split("/")[:-1]
        of_grid = folders[1:2] == ["sensitivity"] and folders[2] != PUT_BACK
        parts["/".join(folders[:2] if of_grid else folders[:1])].append(path)
    for part, wanted in parts.items():
        for path in set(made.get(part, [])).difference(wanted):
            (out / path).unlink(missing_ok=True)
    write_text(out / STATE / "outputs.json", json.dumps(made | parts))
