"""The subject, condition and trial of each row, in a table that holds several recordings."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from gaitdrift.io.formats.cells import is_code, is_missing, is_number
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.names import CONDITION, SUBJECT, TRIAL
from gaitdrift.phrases import listed

LABELS = {"subject": SUBJECT, "condition": CONDITION, "trial": TRIAL}
LABEL_WORDS = frozenset(SUBJECT | CONDITION | TRIAL)
_MINUS = ("-", "–")


def clean_label(text: str) -> str:
    """One spelling for what looks the same: macOS writes ü as two characters, and cells gather stray spaces."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def _plain(label: str) -> str:
    """What all spellings of a label share. The case of one or two letters may tell labels apart, as in `a` and `A`."""
    plain = unicodedata.normalize("NFKC", label)
    letters = sum(map(str.isalpha, plain))
    plain = plain.removesuffix(".") if letters else plain
    return plain.casefold() if letters > 2 else plain


def label_cells(table: Table, column: int) -> list[str]:
    """A column of labels. Where `slow` is also typed as `SLOW` or `slow.`, all get the commonest spelling."""
    written = table.texts(column)
    cleaned = {cell: clean_label(cell) for cell in dict.fromkeys(written)}
    counts, spellings = Counter(cleaned[cell] for cell in written), defaultdict(list)
    for label in counts:
        spellings[_plain(label)].append(label)
    usual = {}
    for plain, labels in spellings.items():
        chosen = max(labels, key=lambda label: (counts[label], label == plain))
        for label in labels:
            usual[label] = chosen
            if label != chosen:
                cure = "If they are not the same, give them different names."
                table.note(f'In {table.title(column)}, "{label}" was read as "{chosen}". {cure}')
    return [usual[cleaned[cell]] for cell in written]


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


def trait_cells(table: Table, column: int, owners: Sequence[str]) -> list[str]:
    """A column that describes subjects or files, such as a group or an age, with "" for what is missing.

    Among words, "None" is a word too, and so is "-" beside "+". `owners` says whose each row is, for the note.
    """
    cells = label_cells(table, column)
    distinct, codes = set(cells), [code for code in table.hints.missing_values if code]  # a 0 only pads curves
    missing = {cell for cell in distinct if is_missing(cell) or is_code(cell, codes)}
    if not any(map(is_number, distinct - missing)):
        missing -= {cell for cell in missing if cell.casefold() == "none" or (cell in _MINUS and "+" in distinct)}
    for cell in sorted(missing - {""}) if distinct - missing else ():  # a column with no value at all is as if absent
        whose = list(dict.fromkeys(owner for owner, own in zip(owners, cells, strict=False) if own == cell))
        table.note(
            f'In {table.title(column)}, "{cell}" was taken as missing' + f", for {listed(whose, 6)}" * bool(whose) + "."
        )
    return ["" if cell in missing else cell for cell in cells]


def row_labels(table: Table, columns: Mapping[str, int], subjects: Sequence[str] = ()) -> dict[str, list[str]]:
    """Each label column's cells. An empty label is a fault, since it may or may not mean "as above".

    A further column, such as a group or an age, may be missing for a subject, on all of that subject's rows.
    """
    labels = {role: label_cells(table, at) for role, at in columns.items()}
    subjects = labels.get("subject", subjects)
    for role, cells in labels.items():
        if table.guessed_encoding and (name := next((cell for cell in cells if not cell.isascii()), None)):
            table.note(f'Not valid Unicode, so read as {table.guessed_encoding}. If "{name}" is wrong, set `encoding`.')
        unknown: set[str] = set()
        if role not in LABELS and subjects and _is_trait(cells, subjects):
            cells = labels[role] = trait_cells(table, columns[role], subjects)
            unknown = {subject for subject, cell in zip(subjects, cells, strict=True) if not cell}
        empty = [row for row, cell in enumerate(cells) if not cell and not (unknown and subjects[row] in unknown)]
        if role != "trial" and empty and any(cells):
            raise table.fault(f"no {role}. Fill it in on every row.", empty[0])
    return {role: cells for role, cells in labels.items() if any(cells)}


def _is_trait(cells: Sequence[str], subjects: Sequence[str]) -> bool:
    """Whether each subject has one value."""
    return len(set(zip(subjects, cells, strict=True))) == len(set(subjects))


def rows_with(labels: Mapping[str, list[str]], wanted: Mapping[str, str], count: int) -> list[int]:
    """The rows that have the wanted labels."""
    rows = range(count)
    return [row for row in rows if all(labels[role][row] == label for role, label in wanted.items() if role in labels)]
