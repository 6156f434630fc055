"""The subject, condition and trial of each row, in a table that holds several recordings."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.names import CONDITION, SUBJECT, TRIAL

LABELS = {"subject": SUBJECT, "condition": CONDITION, "trial": TRIAL}
LABEL_WORDS = frozenset(SUBJECT | CONDITION | TRIAL)


def clean_label(text: str) -> str:
    """One spelling for what looks the same: macOS writes ü as two characters, and cells gather stray spaces."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def label_columns(table: Table, declared: Mapping[str, Any]) -> dict[str, int]:
    """The columns that hold labels, as the study file says or as they are named.

    Where several make up the condition, the listing gives each one's number in a mapping.
    """
    columns: dict[str, int] = {}
    for role, keys in LABELS.items():
        if role not in declared:
            columns |= table.first_named({role: keys})
        elif isinstance(declared[role], dict):
            columns |= {factor: number - 1 for factor, number in declared[role].items()}
        elif declared[role] != "none":
            columns[role] = table.find(declared[role], f"columns.{role}")
    if "subject" not in columns and "subject" not in declared and columns.keys() - {"trial"}:
        columns |= table.first_named({"subject": {"id", "name"}})
    return columns


def row_labels(table: Table, columns: Mapping[str, int]) -> dict[str, list[str]]:
    """Each label column's cells. An empty subject or condition is a fault: it may or may not mean "as above"."""
    labels = {role: [clean_label(cell) for cell in table.texts(column)] for role, column in columns.items()}
    for role, cells in labels.items():
        if table.guessed_encoding and (name := next((cell for cell in cells if not cell.isascii()), None)):
            table.note(f'Not valid Unicode, so read as {table.guessed_encoding}. If "{name}" is wrong, set `encoding`.')
        if role != "trial" and "" in cells and any(cells):
            raise table.fault(f"no {role}. Fill it in on every row.", cells.index(""))
    return {role: cells for role, cells in labels.items() if any(cells)}


def rows_with(labels: Mapping[str, list[str]], wanted: Mapping[str, str], count: int) -> list[int]:
    """The rows that have the wanted labels."""
    rows = range(count)
    return [row for row in rows if all(labels[role][row] == label for role, label in wanted.items() if role in labels)]
