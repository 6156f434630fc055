"""Delimited text, which includes OpenSim's .mot and .sto, and the exports of Vicon Nexus and Catapult."""

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_clock, is_missing, is_number
from gaitdrift.io.formats.encoding import PADDING, STRAY_BYTES, encoding_of
from gaitdrift.io.formats.grid import HEAD_ROWS, Block, Numbered, grid_table, no_table
from gaitdrift.io.formats.header import Header, Row, find_header, width_of
from gaitdrift.io.formats.opensim import opensim_units
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.names import key_of

SPACES = " "  # runs of spaces and tabs
_ONE_COLUMN = "\x1f"  # a separator that no file has
_BLOCK_CHARACTERS = 2**21
_SPACED_CELL = re.compile(r'"([^"]*)"|(\d{4}-\d\d-\d\d \d\d:\S+|\S+)')


def _chunks(
    path: Path, encoding: str, size: int = _BLOCK_CHARACTERS, *, ending: str = "", skip: int = 0
) -> Iterator[tuple[int, list[str]]]:
    """Some whole lines at a time, with the number of the first. They lose any padding, and their `ending`."""
    number = 1 + skip
    with path.open(encoding=encoding, errors=STRAY_BYTES) as file:
        for _ in range(skip):
            file.readline()
        while text := file.read(size):
            rest = file.readline(limits.MAX_LINE_CHARACTERS + 1)
            limits.enforce(path, len(rest), limits.MAX_LINE_CHARACTERS, "characters in a line")
            lines = (text + rest).replace("\ufeff", "").rstrip("\x1a").removesuffix("\n").split("\n")
            if ending or "\0" in text + rest:
                lines = [re.sub(PADDING, "", line).rstrip("\0 ").removesuffix(ending) for line in lines]
            yield number, lines
            number += len(lines)


def _rows(path: Path, first: int, lines: Sequence[str], separator: str) -> Iterator[Numbered]:
    """Split lines into trimmed cells. An empty line has none."""
    if separator == SPACES:
        for number, line in enumerate(lines, first):
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1 and any(re.search(r"\n.*\d.*\n|\n[-\d].*\d|\n$", cell) for cell in row):
                raise csv.Error
            yield first + done, [cell.strip() for cell in row] if lines[done].strip() else []
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f"{path}, line {first + done}: a quotation mark is not closed, or a cell is too long. Correct it."
        ) from None


def _loaded(lines: list[str], separator: str) -> Array | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about empty lines
            delimiter = None if separator in (SPACES, _ONE_COLUMN) else separator
            values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return values if len(values) == len(lines) else None


def _plain(lines: list[str], separator: str, marks: set[str]) -> Array | None:
    """The quick way, for lines of nothing but numbers whose decimal mark is beyond doubt."""
    text = "\n".join(lines)
    used = {mark for mark in ".," if mark != separator and mark in text}
    if len(marks) > 1 or not used <= marks or '"' in text:
        return None
    if "," not in used and (values := _loaded(lines, separator)) is not None:
        return values
    if separator != SPACES and lines[0].rstrip(" ").endswith(separator):
        text = (text + "\n").replace(f"{separator}\n", "\n")[:-1]
    elif separator != SPACES:
        text = (text + "\n").replace(f"{separator}\n", f"{separator}nan\n")[:-1]
    for _ in range(2 * (separator != SPACES)):  # empty cells; twice, since neighbours share a separator
        text = text.replace(2 * separator, f"{separator}nan{separator}")
    return _loaded((text.replace(",", ".") if "," in used else text).split("\n"), separator)


def _share_of_numbers(path: Path, lines: Sequence[str], separator: str) -> float:
    cells = [cell for line in lines for _, row in _rows(path, 1, [line[:2000]], separator) for cell in row if cell]
    return sum(is_number(cell) or is_clock(cell) or is_missing(cell) for cell in cells) / max(len(cells), 1)


def _comma_or_fraction(path: Path, lines: Sequence[str], hints: Hints) -> str:
    """Each line is like `1,05`: one number or two."""
    start = next(at for at, line in enumerate(lines) if is_number(line))
    if hints.decimal_mark:
        return _ONE_COLUMN if hints.decimal_mark == "," else ","
    if start:
        return "," if re.search(r",\S", lines[start - 1]) else _ONE_COLUMN
    if any(re.search(r",0\d", line) for line in lines):
        return _ONE_COLUMN
    raise InputError(f'{path}: "{lines[0].strip()}" may be one number or two. Add a header, or set decimal_mark.')


def _separator(path: Path, lines: Sequence[str], hints: Hints) -> str:
    filled = [line for line in lines[: 2 * HEAD_ROWS] if line.strip()]
    with_digits = [line for line in filled if re.search(r"\d", line)] or filled
    body = with_digits[len(with_digits) // 2 :][:40]
    unquoted = [re.sub(r'"[^"]*"', "", line).strip(" ") for line in body]
    share = {each: sum(each in line for line in unquoted) / len(body) for each in "\t;|,"}
    common = [each for each in share if share[each] >= max(0.5, 0.8 * max(share.values()))]
    if common[:1] == [","] and 2 * sum(map(is_number, body)) > len(body) and not any("." in line for line in body):
        return _comma_or_fraction(path, filled, hints)
    # Spaces would split a sheet's dates and remarks into more numbers, so its header decides.
    for cells in (line.split(common[0]) for line in filled[:100]) if common and hints.is_sheet else ():
        if len(cells) > 1 and hints.header_words & set(map(key_of, cells)):
            return common[0]
    # Of equally good ones, the first wins.
    best = max(
        [*common[:1], *common[1:2] * (common[:1] == ["\t"]), _ONE_COLUMN, SPACES],
        key=partial(_share_of_numbers, path, body),
    )
    return common[0] if common and hints.header_words and (best == _ONE_COLUMN or common[0] in ";|") else best


def _ending(lines: Sequence[str]) -> str:
    """A semicolon that closes each line of a table whose cells are separated by something else."""
    body = list(islice(filter(None, map(str.strip, reversed(lines[:-1]))), 20))
    closed = all(line.endswith(";") and line.count(";") == 1 and not is_number(line[:-1]) for line in body)
    return ";" if body and closed else ""


def _respaced(line: str, width: int) -> Row:
    """Split a line of names that hold spaces themselves, such as `Time (s)   Left Fz (N)`."""
    line = re.sub(r"^\s*(#+|%|//)\s+", "", line).strip()
    ways = [re.split(r"\s*\t\s*", line), re.split(r"\s{2,}|\t", line), re.split(r"\s+(?![(\[\s])", line)]
    return next((way for way in ways if len(way) == width), ways[-1])


def _header(head: list[Numbered], lines: Sequence[str], separator: str, hints: Hints) -> Header | None:
    rows = [row for _, row in head]
    if separator == SPACES:
        width = width_of(rows[-1])
        for at, (number, row) in enumerate(head):
            if len(row) != width and not any(map(is_number, row[-1:] * hints.ragged + row[:1])):
                rows[at] = _respaced(lines[number - 1], width)
    ends = [at for at, row in enumerate(rows[:-1]) if row[0].casefold() == "endheader"]
    if ends:  # OpenSim
        names = rows[ends[0] + 1]
        return Header(ends[0] + 2, names, opensim_units(rows[: ends[0]], names) if hints.ragged else [])
    header = find_header(rows, hints.header_words)
    if header and separator == SPACES and not hints.ragged and len(header.names) > width and header.start:
        named = width_of(rows[header.start]) == len(header.names) or hints.is_sheet
        return header if named or not lines[head[header.start - 1][0] - 1].startswith("#") else Header(header.start)
    return header


def read_delimited(path: Path, hints: Hints, skip: int = 0) -> Table:
    """The first table below `skip` lines."""
    encoding, guessed = encoding_of(path, hints.encoding)
    _, lines = next(_chunks(path, encoding, 2**19, skip=skip), (1, []))
    if not any(map(str.strip, lines)):
        raise InputError(f"{path}: the file is empty. Export it again, or exclude it.")
    if ending := _ending(lines):
        _, lines = next(_chunks(path, encoding, 2**19, ending=ending, skip=skip))
    separator = _separator(path, lines, hints)
    head = list(islice(((number, row) for number, row in _rows(path, 1, lines, separator) if any(row)), HEAD_ROWS))
    header = _header(head, lines, separator, hints) if head else None
    if header is None:
        raise no_table(path)
    first_line = head[header.start][0] if header.start < len(head) else 0
    if first_line > 1 and lines[first_line - 2].strip() == '""':  # a series that starts with missing values
        first_line = head[header.start - 1][0] + 1 if header.start else 1
    marks: set[str] = set()

    def blocks() -> Iterator[Block]:
        for number, chunk in _chunks(path, encoding, ending=ending, skip=skip):
            start = max(first_line + skip, number)
            if data := chunk[start - number :]:
                yield Block(
                    partial(_rows, path, start, data, separator), start, partial(_plain, data, separator, marks)
                )

    table = grid_table(path, hints, header, [row for _, row in head[header.start :]], blocks)
    marks |= {hints.decimal_mark} if hints.decimal_mark else table.marks
    table.guessed_encoding = encoding if guessed else ""
    return table
