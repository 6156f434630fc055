"""Find the files that a pattern such as `data/{subject}_{condition}.csv` matches, and their labels."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from math import prod
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.layout import STATE

FIELDS = ("subject", "condition", "trial")
_OWN_LABELS = (*FIELDS, "plate", "group")  # any other is a factor
Labels = dict[str, str]

_TOKEN = re.compile(r"(\{[^{}]*\}|\*+)")


def _composed(text: str) -> str:
    """One spelling of a name, also where it was unzipped in Windows' code page."""
    decoded = re.sub("[\udc80-\udcff]", lambda byte: os.fsencode(byte[0]).decode("cp1252", errors="replace"), text)
    return unicodedata.normalize("NFC", decoded)


def visible(folder: Path) -> list[Path]:
    """A folder's entries, less hidden files, Office's lock files and gaitdrift's own output folders."""
    try:
        entries = sorted(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    shown = [each for each in entries if not each.name.startswith((".", "~$", "__MACOSX"))]
    return [each for each in shown if not (each.is_dir() and (each / STATE).exists())]


def _splits(tokens: list[str], text: str, known: Labels) -> Iterator[Labels]:
    """Every way to read a name by a pattern's tokens, with the longest first label first."""
    if not tokens:
        if not text:
            yield known
        return
    token, *rest = tokens
    field = token[1:-1] if token[:1] == "{" else ""
    if token[:1] != "*" and (not field or field in known):
        literal = known[field] if field else token
        if text[: len(literal)].lower() == literal.lower():
            yield from _splits(rest, text[len(literal) :], known)
        return
    for end in range(len(text), 0 if field else -1, -1):
        if not field or text[:end].strip():
            yield from _splits(rest, text[end:], known | ({field: text[:end]} if field else {}))


def _walk(folder: Path, parts: list[str], readings: list[Labels]) -> Iterator[tuple[Path, list[Labels]]]:
    if not parts:
        if not folder.is_dir():
            yield folder, readings
        return
    part, *rest = parts
    tokens = [token for token in _TOKEN.split(part) if token]
    if not _TOKEN.search(part) and (folder / part).exists():
        yield from _walk(folder / part, rest, readings)
        return
    for entry in visible(folder):
        found = [split for known in readings for split in _splits(tokens, _composed(entry.name), known)]
        if found:
            yield from _walk(entry, rest, list({tuple(each.items()): each for each in found}.values()))


def with_condition(labels: Labels, factors: Labels) -> dict[str, Any]:
    """Several factors together are the condition."""
    if factors.keys() <= {"condition"}:
        return labels | factors
    return labels | {"condition": "_".join(factors.values()), "factors": factors}


def _facts(labels: Labels) -> dict[str, Any]:
    factors = {name: label for name, label in labels.items() if name == "condition" or name not in _OWN_LABELS}
    return with_condition({name: label for name, label in labels.items() if name in _OWN_LABELS}, factors)


def _chosen(readings: dict[Path, list[Labels]], conditions: Collection[str]) -> dict[Path, Labels]:
    """Settle names such as `P_01_very_fast` by the listed conditions, then by the labels of the clear names.

    What is still open goes to the reading that makes the smallest table of subjects, conditions and trials.
    """
    sure = {item for options in readings.values() if len(options) == 1 for item in options[0].items()}
    fields = {field for options in readings.values() for field in options[0]}

    def support(labels: Labels) -> tuple[bool, int]:
        facts = _facts(labels)
        names = {facts.get("condition"), *facts.get("factors", {}).values()}
        return not names.isdisjoint(conditions), len(sure & set(labels.items()))

    best = {
        path: [e for e in options if support(e) == max(map(support, options))] for path, options in readings.items()
    }

    def cells(choice: dict[Path, Labels]) -> int:
        return prod(len({labels.get(field) for labels in choice.values()}) for field in fields)

    def settled(end: int) -> dict[Path, Labels]:
        """Start from the longest or the shortest first label, and let each name take labels that others have."""
        choice = {path: options[end] for path, options in best.items()}
        used = Counter(item for labels in choice.values() for item in labels.items())
        for path, options in best.items():
            used.subtract(choice[path].items())
            choice[path] = max([choice[path], *options], key=lambda each: sum(used[item] > 0 for item in each.items()))
            used.update(choice[path].items())
        return choice

    return min(settled(0), settled(-1), key=cells)


def match_files(folder: Path, pattern: str, conditions: Collection[str] = ()) -> dict[Path, dict[str, Any]]:
    """The files under `folder` that match, with the labels in their names. `*` matches anything within one name."""
    tokens = _TOKEN.findall(pattern)
    for token in tokens:
        if token[0] != "{" or (name := token[1:-1]) in _OWN_LABELS:
            continue
        if not name.isidentifier():
            raise InputError(f"files: {token} cannot name a factor. Use letters, digits and _.")
        if get_close_matches(name.casefold(), _OWN_LABELS, cutoff=0.85):
            raise InputError(f"files: {token} is not a label. {did_you_mean(name, _OWN_LABELS)}")
    if "**" in pattern or any(part.count("{") + part.count("*") > 6 for part in re.split(r"[/\\]", pattern)):
        raise InputError("files: use at most one * or label in a folder's name, and six in a file's. Or use `sheet:`.")
    path = Path(_composed(pattern).replace("\\", "/"))
    path = path.expanduser() if path.parts[:1] == ("~",) else path
    parts = list(path.parts[path.is_absolute() :])
    chosen = _chosen(dict(_walk(Path(path.anchor) if path.is_absolute() else folder, parts, [{}])), conditions)
    return {file: _facts({field: label.strip() for field, label in labels.items()}) for file, labels in chosen.items()}
