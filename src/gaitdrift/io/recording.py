"""A recording's identity, its name on disk and its place in an order."""

import hashlib
import re
from dataclasses import dataclass

_SAFE = re.compile(r"[A-Za-z0-9][A-Za-z0-9.-]{0,39}")


def safe_name(text: str) -> str:
    """A file name for any label. A label that is not already safe gets a hash, so two never share a name."""
    if _SAFE.fullmatch(text):
        return text
    readable = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:30] or "x"
    return f"{readable}-{hashlib.sha256(text.encode(errors='surrogateescape')).hexdigest()[:6]}"


def natural_key(text: str) -> tuple[list[tuple[int, float, str]], str]:
    """Sort "2" before "10", "1.25" before "1.5" and "-10" before "-5"."""
    parts = re.findall(r"(^-?\d+(?:\.\d+)?|\d+(?:\.\d+)?)|(\D+)", text)
    return [(0, float(number), "") if number else (1, 0.0, word.casefold()) for number, word in parts], text


@dataclass(frozen=True)
class Recording:
    """Who did what. Labels are always text: "007" is not 7."""

    subject: str
    condition: str
    trial: str = ""

    @property
    def name(self) -> str:
        """The stem of this recording's artifacts."""
        return "_".join(safe_name(label) for label in (self.subject, self.condition, self.trial) if label)

    @property
    def label(self) -> str:
        """How a message names it."""
        return " / ".join(filter(None, vars(self).values()))

    @property
    def entries(self) -> list[str]:
        """The ways in which a study file can name it, from the widest to the narrowest."""
        whole = f"{self.subject}/{self.condition}"
        return [self.subject, whole, f"{whole}/{self.trial}"][: 3 if self.trial else 2]

    def sort_key(self) -> list[object]:
        return [natural_key(label) for label in (self.subject, self.condition, self.trial)]
