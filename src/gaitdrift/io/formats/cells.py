"""Turn cells of text into numbers, whichever decimal mark they use. What is ambiguous is refused."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.readers.names import unit_of

_MISSING = re.compile(
    r"|[-+]?(nan(\(\w*\))?|inf(inity)?|1[.,]#(ind|qnan|inf)\d*)|<?na>?|n[/.]a\.?|null|none|missing|[-–—]+|\.+|\?"
    r"|#(n/a|nv|div/0!|value!|num!|null!|ref!)",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-+]?(?:\d+([.,])?\d*|([.,])\d+)(?:e[-+]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # 1,234: a fraction or thousands
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_HUNDREDS = re.compile(r"[-+]?[1-9]\d\d", re.ASCII)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "E": "e"})
_TYPOGRAPHY |= {ord(each) + 0xFEE0: each for each in "0123456789.,+-"}  # full width, as East Asian keyboards type
_CLOCK = re.compile(
    r"(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}[T ]+|0 days )?(?:(\d+):)?(\d+):(\d\d?)(?:[.,](\d+)|:(\d{3}))?"
    r"\s*(?:([AP])M)?\s*(?:Z|UTC|[-+]\d\d:?\d\d)?",
    re.IGNORECASE | re.ASCII,
)
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]+)\s*([^\d\s.,].{0,15})")
_BETWEEN = "\x1f"  # which no cell holds
_ALL_PLAIN = re.compile(rf"(?:-?\d{{1,99}}(?:[.,]\d{{1,99}})?(?:{_BETWEEN}(?!$)|\Z))+", re.ASCII)
_DIGITS_ALIKE = str.maketrans("23456789", "11111111")
_OTHER = {".": ",", ",": "."}


class CellError(ValueError):
    """The cell at `index` cannot be read."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def shown(cell: str) -> str:
    """A cell as a message quotes it."""
    text = "".join(each if each.isprintable() else "?" for each in cell[:60])
    return f'"{text}{"..." * (len(cell) > 60)}"'


def _tidied(cell: str) -> str:
    return cell.translate(_TYPOGRAPHY).strip().removeprefix("'")


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip()) is not None


def all_plain(cells: Sequence[str]) -> bool:
    """Whether all are numbers of the commonest form, which this tells far more quickly than `is_number`."""
    return _ALL_PLAIN.fullmatch(_BETWEEN.join(cells)) is not None


def is_number(cell: str) -> bool:
    tidy = _tidied(cell)
    return len(tidy) < 400 and bool(_PLAIN.fullmatch(tidy) or _GROUPED.fullmatch(tidy))


def without_unit(cell: str, unit: str) -> str:
    """`0.41 s` as `0.41`, if `unit` is s. Any other cell stays as it is."""
    typed = _WITH_UNIT.fullmatch(cell) if unit else None
    return typed[1] if typed and unit_of(typed[2]) == unit else cell


def is_code(cell: str, codes: Sequence[float]) -> bool:
    """Whether a cell is one of the numbers that stand for no value, however it is spelt."""
    if not codes or not is_number(cell):
        return False
    return any(to_numbers([cell], set(), mark)[0] in codes for mark in _OTHER)


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell.strip()) is not None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the cells prove: `1,5` proves a comma, while `1,234` proves nothing."""
    marks, forms = set(), set(_BETWEEN.join(cells).translate(_DIGITS_ALIKE).split(_BETWEEN))
    for cell in map(_tidied, forms):
        if len(cell) > 400 or _EITHER.fullmatch(cell):
            continue
        if plain := _PLAIN.fullmatch(cell):
            marks.add(plain[1] or plain[2])
        elif grouped := _GROUPED.fullmatch(cell):
            marks.add(grouped[2] or _OTHER.get(grouped[1]))
    return {mark for mark in marks if mark}


def _is_fraction(mark: str, cells: Sequence[str], in_file: set[str]) -> bool | None:
    """Whether `mark` is the decimal mark in this column's cells such as 1,234. None if nothing tells."""
    in_column = decimal_marks(cells)
    if in_column:
        return True if in_column == {mark} else None
    beside_hundreds = any(_HUNDREDS.fullmatch(cell) for cell in cells)
    if in_file == {_OTHER[mark]}:
        return False if beside_hundreds else None
    return True if in_file == {mark} or not beside_hundreds else None


def to_numbers(cells: Sequence[str], in_file: set[str], declared: str | None = None) -> Array:
    """One column's numbers, with NaN for what is missing. `in_file` holds the `decimal_marks` of the whole table."""
    if (declared == "." or (not declared and in_file == {"."})) and "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array([cell or "nan" for cell in cells], dtype=float)
    tidy = [_tidied(cell) for cell in cells]
    fractions: dict[str, bool | None] = {mark: mark == declared for mark in _OTHER if declared}
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(tidy):
        if either := _EITHER.fullmatch(cell):
            mark = either[1]
            if mark not in fractions:
                fractions[mark] = _is_fraction(mark, tidy, in_file)
            readings = cell.replace(mark, "."), cell.replace(mark, "")
            if fractions[mark] is None:
                raise CellError(index, f'{shown(cell)} may be {" or ".join(readings)}. Set decimal_mark to "." or ","')
            values[index] = float(readings[0] if fractions[mark] else readings[1])
        elif len(cell) < 400 and _PLAIN.fullmatch(cell):
            values[index] = float(cell.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(cell):
            values[index] = float(cell.replace(grouped[1], "").replace(",", "."))
        elif not is_missing(cells[index]):
            raise CellError(index, f"{shown(cells[index])} is not a number. Correct it, or empty the cell")
    return values


def to_seconds(cells: Sequence[str]) -> Array:
    """Clock times (`1:02.5`, `13:01:02,500`, `2024-05-01T13:01:02Z`) as seconds since midnight."""
    seconds = np.full(len(cells), np.nan)
    for index, cell in enumerate(cells):
        if clock := _CLOCK.fullmatch(cell.strip()):
            hours, minutes, whole, fraction, thousandths, half = clock.groups()
            hour = int(hours or 0) % 12 + 12 * (half in "Pp") if half else int(hours or 0)
            seconds[index] = 3600 * hour + 60 * int(minutes) + float(f"{whole}.{fraction or thousandths or 0}")
        elif not is_missing(cell):
            raise CellError(index, f"{shown(cell)} is not a time such as 13:01:02.5. Correct it, or empty the cell")
    return seconds
