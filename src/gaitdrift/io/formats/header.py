"""Find the names, the units and the first row of data among a table's first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gaitdrift.io.formats.cells import all_plain, is_clock, is_missing, is_number
from gaitdrift.io.formats.visual3d import recording_names
from gaitdrift.io.readers.names import key_of, split_unit, unit_of
from gaitdrift.phrases import listed

Row = list[str]

_DIGITS = re.compile(r"[-+<>~]?\d+([.,]\S*|\S?)( \S+)?")  # a mistyped number is no name
_WORDED_NUMBER = re.compile(r"\S+ [-+]?\d+[.,]\d+")  # nor is "about 0.55"
_COMMENT = re.compile(r"(#+|%(?=\s)|//)\s*(?=[^\W\d_])")
_RATE = re.compile(
    r"(?:^\W*(?:sampl\w*[ _]?(?:rate|freq\w*)|(?:measurement |analog[ _])?frequency|(?:data ?|update |output )?rate|fs)"
    r"\W*?(?:[(\[]?hz[)\]]?)?[\s:=]*|actigraph.* at )(\d+(?:[.,]\d+)?)\s*(k?hz)?(?![\w.,/])",
    re.IGNORECASE,
)


@dataclass
class Header:
    """`start` is the index of the first row of data."""

    start: int
    names: Row = field(default_factory=list)
    units: Row = field(default_factory=list)
    devices: Row = field(default_factory=list)
    rate_hz: float | None = None
    trials: Row = field(default_factory=list)
    origins: list[tuple[str, str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def width_of(row: Row) -> int:
    """The number of cells, less the empty ones at the end."""
    return next((index + 1 for index in reversed(range(len(row))) if row[index].strip()), 0)


def _kinds(row: Row) -> str:
    """A letter a cell: n for a number or a time, t for text, and a space for nothing."""
    if all_plain(row):
        return "n" * len(row[:400])
    return "".join("n" if is_number(c) or is_clock(c) else " " if is_missing(c) else "t" for c in row[:400])


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if not is_missing(cell) and key_of(cell) not in ("unit", "units")]
    units = [cell for cell in cells if unit_of(cell) or re.fullmatch(r"[(\[].*[)\]]|[hms:.0]{5,}", cell)]
    return bool(cells) and len(units) >= len(cells) / 3


def _is_dashes(row: Row) -> bool:
    """A rule under the names, or a row of units that has none to give."""
    return not "".join(row).strip("-–=[]() ")


def _counts_up(row: Row) -> bool:
    """Whether the numbers of a row are 0, 1, 2, ... or the like, as above the samples of curves."""
    try:
        numbers = [float(cell.replace(",", ".")) for cell in row if is_number(cell)]
    except ValueError:
        return False
    steps = [b - a for a, b in pairwise(numbers)]
    whole = all(float(number).is_integer() for number in numbers[:1] + numbers[-1:])
    return len(steps) > 1 and numbers[0] in (0, 1) and whole and 0 < max(steps) < 1.05 * min(steps)


def _stated_rate(rows: Sequence[Row]) -> float | None:
    for row in rows:
        if (found := _RATE.search(" ".join(row)[:300])) and not re.fullmatch(r"[1-9]\d?[.,]\d{3}", found[1]):
            return float(found[1].replace(",", ".")) * (1000 if (found[2] or "").lower() == "khz" else 1) or None
    return None


def _devices(row: Row, names: Row) -> Row:
    """Spread each label of a row such as `,,Plate 1,,,Plate 2,,` over the columns that it heads."""
    devices, current = [], ""
    for index in range(len(names)):
        current = (row[index] if index < len(row) else "") or current
        devices.append(current)
    return devices


def _with_names(rows: Sequence[Row], at: int, start: int) -> Header:
    names = [" ".join(cell.split()) for cell in rows[at]]
    if comment := _COMMENT.match(names[0]):
        names[0] = names[0][comment.end() :]
    header = Header(start, names, next((row for row in rows[at + 1 : start] if _is_units(row)), []))
    for column, (stem, unit) in enumerate(map(split_unit, header.units[: len(names)])):
        names[column] = names[column] or (stem if unit else "")  # loadsol has Time[secs] below no name
    header.rate_hz = _stated_rate(rows[:at])
    header.devices = [row[1] for row in rows[:at] if row[0] == "FORCE_PLATE_NAME" and row[1:]][:1] * len(names)  # QTM
    keys = [key_of(name) for name in names if name]
    if at and len(set(keys)) < len(keys) and sum(map(bool, rows[at - 1])) > 1 and "n" not in _kinds(rows[at - 1]):
        header.devices = _devices(rows[at - 1], names)
    return header


def _vicon(rows: Sequence[Row]) -> Header | None:
    """Nexus writes a section's title, the rate, a row of devices, the names and the units, after any events."""
    for at in range(len(rows) - 4):
        is_title = rows[at][0].casefold() in ("devices", "model outputs") and width_of(rows[at]) == 1
        if is_title and is_number(rows[at + 1][0]):
            header = _with_names(rows, at + 3, at + 4 + ("n" not in _kinds(rows[at + 4][:1])))
            header.devices = _devices(rows[at + 2], header.names)
            header.units = rows[at + 4] if header.start > at + 4 else []
            header.rate_hz = _stated_rate([["rate", rows[at + 1][0]]])
            return header
    return None


def _visual3d(rows: Sequence[Row], *, of_curves: bool) -> Header | None:
    """Visual3D writes each column's file, signal, type and folder, and then ITEM and the components."""
    items = ((at, c) for at, row in enumerate(rows[:20]) for c, cell in enumerate(row) if cell.casefold() == "item")
    at, column = next(items, (0, 0))  # the column is the first, unless someone has moved it
    if at < 4 or any(row[column] for row in rows[at - 4 : at] if column < len(row)):
        return None
    files = [re.sub(r"(?i)^.*[\\/]|\.c3d$", "", cell) for cell in rows[at - 4]]
    names, devices = (rows[at], rows[at - 3]) if of_curves else recording_names(rows[at - 4 : at + 1])
    origins = list(zip(rows[at - 4], rows[at - 2], rows[at - 1], strict=False))
    return Header(at + 1, names, devices=devices, trials=files + [""] * (len(names) - len(files)), origins=origins)


def _by_words(rows: Sequence[Row], words: frozenset[str]) -> Header | None:
    for at, row in enumerate(rows[:100]):
        hits = sum(key_of(cell) in words for cell in row[:50])
        # `Subject, P01` above a table is a title.
        if hits > 1 or (hits and width_of(row) >= max(map(width_of, rows[at : at + 5]))):
            if row[0].endswith(":"):
                continue
            below = rows[at + 1] if at + 1 < len(rows) else ["0"]
            has_units = _is_dashes(below) or (
                "n" not in _kinds(below) and _is_units(below) and "." not in "".join(below)
            )
            return _with_names(rows, at, at + 1 + has_units)
    return None


def find_header(rows: Sequence[Row], words: frozenset[str] = frozenset()) -> Header | None:
    """`rows` are a table's first rows that are not empty. None if there is no table among them."""
    if header := _vicon(rows) or _visual3d(rows, of_curves=bool(words)) or (words and _by_words(rows, words)):
        return header
    kinds = [_kinds(row) for row in rows]
    with_numbers = [kind for kind in kinds if "n" in kind]
    if not with_numbers:
        return None
    body = with_numbers[len(with_numbers) // 2 :]
    counts: Counter[tuple[int, str]] = Counter()
    for kind, count in Counter(body).items():
        counts.update(dict.fromkeys(enumerate(kind), count))
    numeric = [column for column in range(max(map(len, body))) if counts[column, "n"] > counts[column, "t"]]
    width = Counter(len(kind.rstrip()) for kind in body).most_common(1)[0][0]
    in_numeric = {kind: "".join(kind[column] for column in numeric if column < len(kind)) for kind in set(kinds)}
    seen = [in_numeric[kind] for kind in kinds]

    def is_data(at: int) -> bool:
        if "n" not in seen[at] or "t" in seen[at]:
            return False
        # A lone number among the titles, such as a rate.
        return len(kinds[at].rstrip()) >= width or not any(
            "n" not in each for each in seen[at : at + 10] if each.strip()
        )

    def looks_like_the_rows_below(at: int) -> bool:
        """Whether a row with text in place of its numbers has the labels that rows of data have, such as "left"."""
        row, below = rows[at], [rows[each] for each in range(at + 1, min(at + 20, len(rows))) if is_data(each)]
        labels = [column for column, kind in enumerate(kinds[at]) if kind == "t" and column not in numeric]
        if any(other[column : column + 1] == [row[column]] for column in labels for other in below):
            return True
        return all(_WORDED_NUMBER.fullmatch(row[column]) for column in numeric if column < len(row))

    def is_spoilt_data(at: int) -> bool:
        texts = [cell for cell, kind in zip(rows[at], kinds[at], strict=False) if kind == "t"]
        if not texts:
            return len(rows[at]) >= width and "n" not in kinds[at] and not _is_dashes(rows[at])  # all missing
        if _counts_up(rows[at]):
            return False
        under_names = any(
            seen[above].count("t") > len(numeric) / 2 and len(rows[above]) >= width for above in range(at)
        )
        mostly_numbers = "n" in seen[at] and seen[at].count("n") >= seen[at].count("t") and len(rows[at]) >= width
        is_label = rows[at][0].endswith((":", "=")) or _stated_rate([rows[at]]) is not None
        if all(map(_DIGITS.fullmatch, texts)):
            return True
        return under_names and not is_label and (mostly_numbers or looks_like_the_rows_below(at))

    start = next((at for at in range(len(rows)) if is_data(at)), None)
    if start is None:
        return None
    while start and is_spoilt_data(start - 1):
        start -= 1
    above = [at for at in range(start) if "t" in kinds[at] and not _is_dashes(rows[at])]
    if len(above) > 1 and _is_units(rows[above[-1]]) and width_of(rows[above[-2]]) >= width_of(rows[above[-1]]):
        above.pop()
    if len(above) > 1 and _is_stray(rows[above[-1]], rows[above[-2]], kinds[above[-2]], width):
        header = _with_names(rows, above[-2], start)
        header.notes.append(
            f"Left out the mostly empty row below the names: {listed([*filter(None, rows[above[-1]])], 4)}."
        )
        return header
    if above and _could_be_names(rows[above[-1]], kinds[above[-1]], width):
        return _with_names(rows, above[-1], start)
    if start + 1 < len(rows) and _counts_up(rows[start]) and not _counts_up(rows[start + 1]):
        return _with_names(rows, start, start + 1)
    return Header(start, rate_hz=_stated_rate(rows[:start]))


def _is_stray(row: Row, above: Row, kinds_above: str, width: int) -> bool:
    """Whether a row of text fills few cells, below one that names every column. RunScribe and OptoGait write one."""
    filled, named = sum(map(bool, row)), sum(map(bool, above))
    return "n" not in kinds_above and named >= max(0.9 * width, 3) and filled <= named / 2


def _could_be_names(row: Row, kinds: str, width: int) -> bool:
    if _stated_rate([row]) or (row[0].endswith(":") and "n" in kinds):
        return False
    return width_of(row) > 1 or width == 1
