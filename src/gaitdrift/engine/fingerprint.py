"""Checksums of users' files and of each script's code. Snakemake reruns a job when one of them changes."""

import hashlib
import json
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from gaitdrift.io.files import sha256, write_text
from gaitdrift.layout import PACKAGE, WORKFLOW

# A file that changed this recently could change again without a new time stamp.
_SETTLED_NS = 2 * 10**9
_IMPORT = re.compile(r"^ *(?:from (gaitdrift[\w.]*) import|import(?= gaitdrift)) (\([^)]*\)|.*)", re.MULTILINE)
_POINT_ZERO = re.compile(r"(?<=\d)\.0(?=[,}\]]|$)")
_source_checksum = cache(sha256)


def digest(value: Any) -> str:
    """A short, stable hash of anything that JSON can hold. 20.0 is 20."""
    return hashlib.sha256(_POINT_ZERO.sub("", json.dumps(value, sort_keys=True)).encode()).hexdigest()[:16]


class Checksums:
    """Checksums of files, read again only when a file's size, times or inode have changed."""

    def __init__(self, store: Path) -> None:
        self._store = store
        self._known: dict[str, tuple[list[int], str]] = {}
        with suppress(OSError, ValueError):
            self._known = json.loads(store.read_text())

    def _of(self, path: str) -> str:
        try:
            status = Path(path).stat()
            stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
            if path in self._known and self._known[path][0] == stamp:
                return self._known[path][1]
            checksum = sha256(Path(path))
        except OSError as error:
            # The job that reads the file reports this, so that the other recordings still run.
            return f"unreadable: {error.strerror}"
        if time.time_ns() - status.st_ctime_ns > _SETTLED_NS:
            self._known[path] = (stamp, checksum)
        return checksum

    def of(self, paths: Iterable[Path]) -> dict[Path, str]:
        found = {path: self._of(str(path)) for path in paths}
        if self._store.parent.is_dir():  # a dry run in a new folder leaves nothing behind
            write_text(self._store, json.dumps(self._known))
        return found


@cache
def _module_files(module: str) -> list[Path]:
    """The library's files that importing a module runs, less the top `__init__`, which only holds the version."""
    parent, _, _ = module.rpartition(".")
    if not parent:
        return []
    base = PACKAGE.joinpath(*module.split(".")[1:])
    return _module_files(parent) + [file for file in (base.with_suffix(".py"), base / "__init__.py") if file.is_file()]


@cache
def _imports(file: Path) -> frozenset[Path]:
    """Found by their form, since parsing all the code would take half a second of every run."""
    modules = []
    for source, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        modules += [f"{source}.{name}" if source else name for name in re.findall(r"[\w.]+", names)]
    # A job's options reach it as values, which have checksums of their own.
    modules = [module for module in modules if not module.startswith("gaitdrift.options")]
    return frozenset(found for module in modules for found in _module_files(module))


def source_files(script: Path) -> list[Path]:
    """A script, all that it imports from the library, directly or not, and for the report its templates."""
    found: set[Path] = set()
    waiting = [script]
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imports(file)
    return [*found, *(WORKFLOW.glob("templates/*") if PACKAGE / "report/page.py" in found else [])]


@cache
def _numerical_libraries() -> str:
    return " ".join(version(name) for name in ("numpy", "scipy", "spm1d"))


@cache
def code_checksum(script: Path) -> str:
    """Changes when the script's code, or a numerical library under it, does; not when the checkout moves."""
    return digest([sorted(map(_source_checksum, source_files(script))), _numerical_libraries()])
