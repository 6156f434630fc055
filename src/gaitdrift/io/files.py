"""Checksums, and writing files so that none is ever seen half-written."""

import glob
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def relative(path: Path, start: Path) -> str:
    """The way from `start` to `path`, with `/` on every system. To another Windows drive there is none but `path`."""
    try:
        way = os.path.relpath(path, start)
    except ValueError:
        way = str(path)
    return way.replace(os.path.sep, "/")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a hidden temporary name to write to, and rename it to `path` if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def remove_parts(path: Path) -> None:
    """Delete what a process that died left of its writing to `path`."""
    for part in path.parent.glob(f".{glob.escape(path.name)}.*.part"):
        part.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
