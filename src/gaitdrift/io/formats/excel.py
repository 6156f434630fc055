"""Excel workbooks, old and new. Formulas are never run: a cell gives the value that was saved with it."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError
from gaitdrift.io.formats.excel_xml import is_markup, xml_worksheets
from gaitdrift.io.formats.grid import HEAD_ROWS, Numbered, table_of_rows
from gaitdrift.io.formats.header import find_header, width_of
from gaitdrift.io.formats.table import Hints, Table, label_of
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.names import key_of
from gaitdrift.phrases import listed

Worksheets = dict[str, Callable[[], Iterable[Iterable[Any]]]]

_MAX_ROWS = 2**20  # Excel's own


def _text(value: Any) -> str:
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes:.0f}:{seconds:09.6f}"
    text = label_of(value)
    # A number is never ambiguous, as the text 1.234 can be.
    return f"{text}0" if isinstance(value, float) and text[-4:-3] == "." and abs(value) >= 1 else text


def _rows(path: Path, worksheet: Callable[[], Iterable[Iterable[Any]]]) -> Iterator[Numbered]:
    cells = 0
    for number, values in enumerate(worksheet(), 1):
        row = [_text(value) for value in values]
        cells += len(row)
        limits.enforce(path, cells, limits.MAX_CELLS, "cells")
        limits.enforce(path, number, _MAX_ROWS, "rows")
        if any(row):
            yield number, row[: width_of(row)]


def _xlsx(path: Path, content: io.BytesIO) -> Worksheets:
    import openpyxl

    with zipfile.ZipFile(content) as archive:  # no member unpacks to more than the size that it states
        limits.enforce(
            path, sum(each.file_size for each in archive.infolist()), limits.MAX_UNPACKED_BYTES, "bytes unpacked"
        )
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path}: an archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too few rows
    return {s.title: partial(s.iter_rows, values_only=True) for s in book.worksheets if s.sheet_state == "visible"}


def _xls(content: io.BytesIO) -> Worksheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content.getvalue(), logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Iterator[Iterable[Any]]:
        return (map(value, row) for row in sheet.get_rows())

    return {sheet.name: partial(rows, sheet) for sheet in book.sheets() if not sheet.visibility}


def _chosen(path: Path, hints: Hints, worksheets: Worksheets) -> str:
    """The worksheet that is asked for, or else the only one with a table of numbers."""
    names = [name for name in worksheets if not hints.table or key_of(name) == key_of(hints.table)]
    if len(names) > 1:
        heads = {name: [row for _, row in islice(_rows(path, worksheets[name]), HEAD_ROWS)] for name in names}
        headers = {name: header for name in names if (header := find_header(heads[name], hints.header_words))}
        labelled = [name for name in headers if hints.header_words & set(map(key_of, headers[name].names))]
        long = [name for name in headers if len(heads[name]) - headers[name].start >= 10]
        names = (labelled if hints.is_sheet else long) or list(headers) or names[:1]
    if len(names) != 1:
        cause = "several worksheets hold tables" if names else f'no worksheet "{hints.table}"'
        cure = "Keep one, or save it as CSV." if hints.is_sheet else f"Set {hints.option('table')}."
        raise InputError(f"{path}: {cause}. It has {listed(names or list(worksheets))}. {cure}")
    return names[0]


def read_excel(path: Path, hints: Hints) -> Table:
    limits.enforce(path, path.stat().st_size, limits.MAX_UNPACKED_BYTES, "bytes in a workbook")
    content = io.BytesIO(path.read_bytes())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # openpyxl remarks on formatting
        if is_markup(path):
            worksheets = xml_worksheets(path, content.getvalue())
        else:
            worksheets = _xlsx(path, content) if content.read(2) == b"PK" else _xls(content)
        name = _chosen(path, hints, worksheets)
        table = table_of_rows(path, hints, list(_rows(path, worksheets[name])))
    if len(worksheets) > 1 and not hints.table:
        table.note(f'Read the worksheet "{name}", one of {len(worksheets)}.')
    return table
