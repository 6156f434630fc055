"""A table made of rows of cells, as delimited text and worksheets are."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import (
    CellError,
    decimal_marks,
    is_missing,
    is_number,
    shown,
    to_numbers,
    to_seconds,
    without_unit,
)
from gaitdrift.io.formats.header import Header, Row, find_header, width_of
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.names import CONDITION, SUBJECT, TRIAL

Numbered = tuple[int, Row]  # a row with its line in the file

HEAD_ROWS = 600  # within which a table must start
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|median|sd|std|stdev|std\.? ?dev\.?|cv|min|max|count|mittelwert|summe)"
    r"( ?[(\[].*)?:?",
    re.IGNORECASE,
)
_VICON_SECTIONS = {"trajectories", "model outputs", "joints", "segments", "events", "gait cycle parameters"}


@dataclass
class Block:
    """Some rows of data. `plain` gives their (row, column) numbers quickly, or None unless all are plain numbers."""

    rows: Callable[[], Iterable[Numbered]]
    first_line: int = 0
    plain: Callable[[], Array | None] = lambda: None


@dataclass
class GridTable(Table):
    """Reads its blocks anew for each request, so that a long recording is never in memory as text."""

    blocks: Callable[[], Iterable[Block]] = list
    head: list[Row] = field(default_factory=list)  # the first rows of data
    marks: set[str] = field(default_factory=set)
    line_word: str = "line"
    padded: bool = False  # a worksheet has no short or long rows
    _lines: list[Sequence[int]] = field(default_factory=list)

    def where(self, row: int) -> str:
        for lines in self._lines:
            if row < len(lines):
                return f"{self.line_word} {lines[row]}"
            row -= len(lines)
        return "at its end"

    def _fault_at(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, {self.line_word} {line}: {message}")

    def _fitted(self, line: int, row: Row) -> Row:
        width = len(self.names)
        if self.padded or self.hints.ragged or (self.hints.is_sheet and len(row) < width):
            return row + [""] * (width - len(row))
        if len(row) < width:
            cure = "Complete the line, or delete it if the file was cut off there."
            raise self._fault_at(line, f"the line has only {len(row)} of {width} cells. {cure}")
        if any(map(is_number, row[width:])):
            cure = "Name every column; with decimal commas, separate cells by semicolons or tabs."
            raise self._fault_at(line, f"the line has {width_of(row)} cells for {width} columns. {cure}")
        return row

    def _role(self, row: Row) -> str:
        """What a row is: data, empty, a comment, a summary, text, or the title of Vicon's next section."""
        first = next(filter(None, row), "")
        if not first:
            return "data" if len(row) == 1 else "empty"  # a lone "" is how a missing value is written
        if first[0].isdigit() or is_number(first) or is_missing(first):
            return "data"
        if self.devices and first.casefold() in _VICON_SECTIONS:
            return "section"
        has_numbers = any(map(is_number, row))
        if first.startswith(("# ", "//")) or (first[0] == "#" and not has_numbers):
            return "comment"
        at = row.index(first)
        if at in self._label_columns:
            # Max and SD may well be subjects, but then their rows are as full as the others.
            lacks_label = any(column >= len(row) or not row[column] for column in self._label_columns)
            if _SUMMARY.fullmatch(first) and (lacks_label or first.casefold() in ("total", "mean")):
                return "summary"
            if has_numbers or sum(map(bool, row)) > 1 or len(self.names) == 1:
                return "data"
            # A lone "left" is a row that lacks its numbers, if other rows have that label too.
            return "data" if sum(each[at : at + 1] == [first] for each in self.head) > 2 and at else "text"
        return "summary" if _SUMMARY.fullmatch(first) else "data" if has_numbers else "text"

    @cached_property
    def _label_columns(self) -> set[int]:
        rows = self.head[:20]
        cells = [[row[column] for row in rows if column < len(row)] for column in range(len(self.names[:10]))]
        textual = {
            c
            for c, each in enumerate(cells)
            if 2 * sum(cell[:1].isalpha() and not is_missing(cell) for cell in each) > len(rows)
        }
        return textual | set(self.named(SUBJECT | CONDITION | TRIAL))

    def _parts(self, quickly: bool) -> Iterator[Array | list[Row]]:
        """Each block's data. Comments, totals and a closing text are left out; text between rows of data is a fault."""
        self._lines = []
        closing: tuple[int, str] | None = None
        width, role = len(self.names), ""
        for block in self.blocks():
            if quickly and not closing and (plain := block.plain()) is not None and plain.shape[1] == width:
                self._lines.append(range(block.first_line, block.first_line + len(plain)))
                yield plain
                continue
            rows, lines = [], []
            for line, row in block.rows():
                if (role := self._role(row)) == "data":
                    if closing:
                        cause = f"{closing[1]} stands between rows of data"
                        raise self._fault_at(
                            closing[0],
                            f"{cause}. Correct or delete that {self.line_word}. A file must hold only one table.",
                        )
                    rows.append(row if len(row) == width else self._fitted(line, row))
                    lines.append(line)
                elif role == "text":
                    closing = closing or (line, shown(" ".join(filter(None, row))))
                elif role == "summary":
                    self.note(f"Left out the summary row {shown(next(filter(None, row)))}.")
                elif role == "section":
                    break
            self._lines.append(array("q", lines))
            if width == 1 and (skips := np.flatnonzero(np.diff(lines) > 1)).size and skips.size < len(lines) - 1:
                place = f"{self.line_word} {lines[skips[0]] + 1}"
                self.note(f"Skipped empty rows, the first at {place}. If they are missing values, write NaN in them.")
            yield rows
            if role == "section":
                return
        if closing:
            self.note(f"Left out the text below the table, from {closing[1]} on.")

    def _to_numbers(self, cells: list[str], unit: str) -> Array:
        """Cells may repeat the unit of their heading. That is rare, so it is only tried after a failure."""
        try:
            return to_numbers(cells, self.marks, self.hints.decimal_mark)
        except CellError:
            return to_numbers([without_unit(cell, unit) for cell in cells], self.marks, self.hints.decimal_mark)

    def _converted(self, rows: list[Row], column: int, clock: bool) -> Array:
        cells = [row[column] for row in rows]
        try:
            return to_seconds(cells) if clock else self._to_numbers(cells, self.unit(column))
        except CellError as error:
            raise self._fault_at(self._lines[-1][error.index], f"in {self.title(column)}, {error}.") from None

    def _numbers(self, columns: Sequence[int]) -> Array:
        clocks = [self.holds_clock(column) for column in columns]
        parts = []
        for part in self._parts(quickly=True):
            if isinstance(part, list):
                converted = [self._converted(part, *each) for each in zip(columns, clocks, strict=True)]
                parts.append(np.array(converted).reshape(len(columns), len(part)))
            else:
                parts.append(part.T[list(columns)])
        values = np.empty((len(columns), sum(part.shape[1] for part in parts)))
        stop = values.shape[1]
        while parts:  # each part is freed once it is copied
            part = parts.pop()
            values[:, stop - part.shape[1] : stop] = part
            stop -= part.shape[1]
        return values

    def texts(self, column: int) -> list[str]:
        return [row[column] for part in self._parts(quickly=False) for row in part]

    def all_texts(self) -> list[tuple[str, ...]]:
        """`texts` of every column, in one pass through the file."""
        return list(zip(*(row for part in self._parts(quickly=False) for row in part), strict=False))

    def first_cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.head]


def grid_table(
    path: Path, hints: Hints, header: Header, head: list[Row], blocks: Callable[[], Iterable[Block]]
) -> GridTable:
    """The table whose first rows of data are `head`."""
    if not head:
        raise InputError(f"{path}: a header, but no rows of data. Export it again, or exclude it.")
    if hints.ragged:
        width = max(width_of(header.names), *(width_of(row) for block in blocks() for _, row in block.rows()))
    else:
        width = width_of(header.names) or max(map(width_of, head[:50]))
    limits.enforce(path, width, limits.MAX_COLUMNS, "columns")
    names = (header.names + [""] * width)[:width]
    marks = decimal_marks(cell for row in head for cell in row[:60])
    stated = header.units, header.devices, header.rate_hz
    table = GridTable(path, hints, names, *stated, header.notes, blocks=blocks, head=head, marks=marks)
    table.trials, table.origins = header.trials, header.origins
    return table


def no_table(path: Path) -> InputError:
    return InputError(f"{path}: no rows of numbers ({HEAD_ROWS} rows at most were searched). Check it, or exclude it.")


def table_of_rows(path: Path, hints: Hints, rows: list[Numbered]) -> GridTable:
    """The table in rows that are all in memory, none of them empty."""
    head = [row for _, row in rows[:HEAD_ROWS]]
    header = find_header(head, hints.header_words)
    if header is None:
        raise no_table(path)
    table = grid_table(path, hints, header, head[header.start :], lambda: [Block(lambda: rows[header.start :])])
    table.line_word, table.padded = "row", True
    return table
