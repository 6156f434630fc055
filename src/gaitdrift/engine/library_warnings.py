"""Keep the libraries' raw warnings from the terminal. They speak of code, and a user can do nothing about them."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

HEADING = "Warnings from libraries:"  # in a log


class _Diverted(logging.StreamHandler):
    """Stands in for the handler that prints the records of a logger that nobody has set up. Errors are still shown."""

    def __init__(self, keep: Callable[[str], object]) -> None:
        super().__init__()
        self.setLevel(logging.WARNING)
        self._keep = keep

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.WARNING:
            super().emit(record)
        else:
            self._keep(f"{record.name}: {record.getMessage()}")


def divert(keep: Callable[[str], object] = lambda _: None) -> None:
    """From now on, give each warning's text to `keep`. With PYTHONWARNINGS=default they are printed as well."""
    are_wanted = any(not option.startswith("ignore") for option in sys.warnoptions)

    def take(text: str) -> None:
        keep(text)
        if are_wanted:
            print(text, file=sys.stderr)

    def show(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any) -> None:
        take(warnings.formatwarning(message, category, filename, lineno).strip())

    warnings.showwarning, logging.lastResort = show, _Diverted(take)


@contextmanager
def collected() -> Iterator[dict[str, None]]:
    """Divert the warnings of a block. Gives their texts as keys, each once."""
    texts: dict[str, None] = {}
    last_resort = logging.lastResort
    with warnings.catch_warnings():
        divert(texts.setdefault)
        try:
            yield texts
        finally:
            logging.lastResort = last_resort


def as_log(texts: dict[str, None]) -> str:
    return "\n".join([HEADING, *texts]) + "\n" if texts else ""
