"""A table made of rows of cells, as delimited text and worksheets are."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.readers import limits
from gaitdrift.readers.cells import CellError, decimal_marks, is_missing, is_number, shown, to_numbers, to_seconds
from gaitdrift.readers.header import Header, Row, width_of
from gaitdrift.readers.table import Hints, Table

Numbered = tuple[int, Row]  # a row with its line in the file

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
        if self.padded or self.hints.ragged:
            if self.hints.ragged and not self.padded and width_of(row) > width:
                raise self._fault_at(line, f"more cells than the {width} of the rows above. Mend the line.")
        elif len(row) < width:
            cure = "Mend the line, or delete it if the file was cut off there."
            raise self._fault_at(line, f"{len(row)} of {width} cells. {cure}")
        elif any(map(is_number, row[width:])):
            cure = "Name every column; with decimal commas, separate cells by semicolons or tabs."
            raise self._fault_at(line, f"{width_of(row)} cells for {width} columns. {cure}")
        return row + [""] * (width - len(row))

    def _parts(self, quickly: bool) -> Iterator[Array | list[Row]]:
        """Each block's data. Comments, totals and a closing text are left out; text between rows of data is a fault."""
        self._lines = []
        closing: Numbered | None = None
        width = len(self.names)
        has_numbers = any(is_number(cell) for row in self.head[:5] for cell in row) and "file" not in self.hints.header_words
        for block in self.blocks():
            if quickly and not closing and (plain := block.plain()) is not None and plain.shape[1] == width:
                self._lines.append(range(block.first_line, block.first_line + len(plain)))
                yield plain
                continue
            rows: list[Row] = []
            lines: list[int] = []
            ended = False
            for line, row in block.rows():
                first = next(filter(None, row), "")
                if first and not first[0].isdigit() and not is_number(first):
                    if ended := bool(self.devices) and first.casefold() in _VICON_SECTIONS:
                        break
                    if first.startswith(("# ", "//")) or (first[0] == "#" and not any(map(is_number, row)) and not is_missing(first)):
                        continue
                    if self._is_summary(first):
                        self.note(f"Left out the summary row {shown(first)}.")
                        continue
                    if has_numbers and not is_missing(first) and not any(map(is_number, row)):
                        closing = closing or (line, row)
                        continue
                if not any(row) and len(row) != 1:  # a lone empty cell was written as "", and is a missing value
                    continue
                if closing:
                    text = shown(" ".join(filter(None, closing[1])))
                    raise self._fault_at(closing[0], f"{text} stands between rows of numbers. Keep one table a file.")
                rows.append(row if len(row) == width else self._fitted(line, row))
                lines.append(line)
            self._lines.append(np.array(lines))  # type: ignore[arg-type]
            yield rows
            if ended:
                return
        if closing:
            self.note(f"Left out the text below the table, from {shown(' '.join(filter(None, closing[1])))} on.")

    def _is_summary(self, first: str) -> bool:
        # Max may well be a subject, and "average" a speed.
        if self.hints.header_words and self.named(self.hints.header_words):
            return first.casefold().rstrip(":") in ("total", "grand total", "mean", "sd")
        return _SUMMARY.fullmatch(first) is not None

    def _converted(self, rows: list[Row], column: int, clock: bool) -> Array:
        cells = [row[column] for row in rows]
        try:
            return to_seconds(cells) if clock else to_numbers(cells, self.marks, self.hints.decimal_mark)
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
    return GridTable(path, hints, names, header.units, header.devices, header.rate_hz, [], blocks, head, marks)
