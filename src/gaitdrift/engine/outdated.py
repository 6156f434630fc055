"""Mark the report of an earlier run as outdated, from the moment that it no longer shows the study as it stands."""

import shutil
from contextlib import suppress
from pathlib import Path

from gaitdrift.io.files import replacing
from gaitdrift.layout import STATE

PAGE = "report.html"
# Written with the page and deleted with the marking, so that Snakemake writes a marked page again.
STAMP = f"{STATE}/report_is_current"
_SET_ASIDE = "report_outdated.html"
_BODY, _TITLE = b"<body>", b"<title>"
_MARK = b'<div id="outdated"'
_BANNER = _MARK + (
    b' role="alert" style="position:sticky;top:0;z-index:9;padding:.8em 1.2em;background:#a11;color:#fff">'
    b"<strong>This report is outdated. Do not cite it.</strong> It is from an earlier run. A later run in this folder "
    b"failed, was stopped or is still going, so the tables and figures beside it may be a mixture of both. "
    b"A run that finishes replaces this page.</div>"
)
_HEAD_BYTES = 2**16  # hold the page's styles and the start of its body


def is_outdated(out: Path) -> bool:
    """Whether a run has been started in this folder since its report was written, and has not finished."""
    try:
        with (out / PAGE).open("rb") as page:
            return _MARK in page.read(_HEAD_BYTES)
    except FileNotFoundError:
        return (out / _SET_ASIDE).exists()


def mark(out: Path) -> None:
    """Put a banner on the report, if there is one. The caller must hold the folder's lock."""
    if not (out / PAGE).exists() or is_outdated(out):
        return
    (out / STAMP).unlink(missing_ok=True)
    try:
        with replacing(out / PAGE) as marked, (out / PAGE).open("rb") as old, marked.open("wb") as new:
            head = old.read(_HEAD_BYTES).replace(_TITLE, _TITLE + b"Outdated: ", 1)
            before, body, after = head.partition(_BODY)
            new.write(before + body + _BANNER + after if body else _BANNER + head)
            shutil.copyfileobj(old, new)
    except OSError:  # a full disk has no room for a copy
        with suppress(OSError):
            (out / PAGE).replace(out / _SET_ASIDE)


def remove_set_aside(out: Path) -> None:
    (out / _SET_ASIDE).unlink(missing_ok=True)
