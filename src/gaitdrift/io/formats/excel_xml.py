"""Excel 2003 XML workbooks (SpreadsheetML), which OptoGait exports."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as ET

from gaitdrift.errors import InputError
from gaitdrift.io.readers import limits

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()


def is_markup(path: Path) -> bool:
    """Whether a file is XML or HTML."""
    return _start(path).startswith((b"<?xml", b"<workbook", b"<!doctype", b"<html", b"<table"))


def is_xml_workbook(path: Path) -> bool:
    return is_markup(path) and _NAMESPACE.encode() in _start(path)


def _values(path: Path, row: ET.Element) -> list[Any]:
    values: list[Any] = []
    for cell in row.iterfind(f"{_SS}Cell"):
        place = int(cell.get(f"{_SS}Index", len(values) + 1))  # empty cells are skipped
        merged = int(cell.get(f"{_SS}MergeAcross", 0))
        limits.enforce(path, place + merged, limits.MAX_COLUMNS, "columns")
        data = cell.find(f"{_SS}Data")
        kind, text = ("", "") if data is None else (data.get(f"{_SS}Type"), "".join(data.itertext()))
        value = None if kind == "Error" else float(text) if kind == "Number" and text.strip() else text
        values += [None] * (place - 1 - len(values)) + [value] + [None] * merged
    return values


def _rows(path: Path, worksheet: ET.Element) -> Iterator[list[Any]]:
    number = 0
    for row in worksheet.iter(f"{_SS}Row"):
        for _ in range(int(row.get(f"{_SS}Index", 0)) - number - 1):
            number += 1
            yield []
        number += 1
        yield _values(path, row)


def xml_worksheets(path: Path, content: bytes) -> dict[str, Any]:
    """For each worksheet's name, a function that gives its rows."""
    # Excel writes no document type, and its entities could expand without bound.
    if not is_xml_workbook(path) or b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise InputError(f"{path}: XML or HTML, but no plain Excel 2003 workbook. Save its table as .xlsx or CSV.")
    sheets = ET.fromstring(content).iterfind(f"{_SS}Worksheet")
    return {sheet.get(f"{_SS}Name", ""): lambda sheet=sheet: _rows(path, sheet) for sheet in sheets}
