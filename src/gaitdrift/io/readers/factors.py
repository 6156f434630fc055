"""A table's further columns of labels: those that `design` names, and those that must not be passed over."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Literal

from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.labels import clean_label
from gaitdrift.io.readers.names import key_of, words_of
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.phrases import listed

Row = Literal["file", "curve", "sample", "stride"]  # what a row of the table is
Labels = Mapping[str, Sequence[str]]

# Names of the design that have a meaning, and so a column, of their own.
_RESERVED = ("subject", "condition", "trial", "group", "mass_kg")
_COUNTERS = {
    *("cycle", "step", "stride", "stance", "contact", "curve", "trial", "rep", "repetition", "run", "take", "attempt"),
    *("bout", "wb", "lap", "pass", "plate", "order", "index", "number", "no", "nr", "n", "id"),
}
_FOOT = re.compile(r"(l|r|left|right|li|re|links|rechts)(foot|leg)?")
_MOST_NUMBERED_LEVELS = 10


def is_named(heading: str, name: str) -> bool:
    """Whether `name` in a study file means this column: "age" does "Age (years)"."""
    return key_of(name) in (key_of(heading), key_of(re.sub(r"[(\[].*", "", heading)))


def _named_columns(table: Table, design: DesignOptions) -> dict[str, int]:
    """The table's columns among the design's factors and covariates."""
    found: dict[str, int] = {}
    for name in (*design.factors, *design.covariates):
        columns = table.named({key_of(name)}) or [at for at, each in enumerate(table.names) if is_named(each, name)]
        if columns and name not in _RESERVED:
            found[name] = columns[0]
    return found


def _keys(labels: Labels, count: int, *roles: str) -> list[tuple[str, ...]]:
    return list(zip(*(labels.get(role, [""] * count) for role in roles), strict=True))


def _splits(keys: Sequence[tuple[str, ...]], cells: Sequence[str]) -> bool:
    return len(set(zip(keys, cells, strict=True))) > len(set(keys))


def _labels_in(table: Table, column: int, labels: Labels, row: Row) -> list[str]:
    """A column's cells if they are labels of whole curves, series or files, and else nothing.

    A remark, a date or a measured number is no label: it leaves cells empty, or has values that few subjects share.
    """
    name, first = table.names[column], table.first_cells(column)
    if not name or any(is_missing(cell) and cell.casefold() != "none" for cell in first):
        return []
    numbered = any(map(is_number, first))
    if (numbered or row == "stride") and _COUNTERS & set(words_of(name)):
        return []
    # Numbers are labels only where other subjects have them too; and a numbered heading is a sample's.
    if numbered and ("subject" not in labels or any(map(str.isdigit, name))):
        return []
    cells = [clean_label(cell) for cell in table.texts(column)]
    subjects, of_level = labels.get("subject", [""] * len(cells)), defaultdict(set)
    for cell, subject in zip(cells, subjects, strict=True):
        of_level[cell].add(subject)
    fewest = max(len(set(subjects)) / 2, 2) if numbered else 2
    if not 1 < len(of_level) < len(cells) or min(map(len, of_level.values())) < min(len(set(subjects)), fewest):
        return []
    if numbered and len(of_level) > _MOST_NUMBERED_LEVELS:
        return []
    wholes = _keys(labels, len(cells), "subject", "condition", "trial")
    parts = list(zip(wholes, cells, strict=True))
    if row == "stride":  # a series comes in one piece, where feet, events and flags take turns
        return cells if len(list(groupby(parts))) == len(set(parts)) < len(cells) / 2 else []
    if row == "sample" and _splits(wholes, cells):  # "stance" and "swing" are unequal parts of one curve
        return cells if not numbered and len(set(Counter(parts).values())) == 1 else []
    return cells


def _unused_fault(table: Table, unused: Mapping[str, list[str]], others: list[str], harm: str) -> Exception:
    columns = " and ".join(f'"{name}" ({listed(list(dict.fromkeys(cells)), 4)})' for name, cells in unused.items())
    subject = f"the column {columns} is" if len(unused) == 1 else f"the columns {columns} are"
    return table.fault(
        f"{subject} not used, so {harm}. To compare them, set {table.option('design')} to "
        f"{{factors: [{', '.join([*others, *unused])}]}}. To take them together, set it to "
        f"{{factors: [{', '.join(others) or 'condition'}]}}. To analyse each alone, save it in a file of its own."
    )


def further_columns(
    table: Table, row: Row, used: Collection[int], labels: Labels, design: DesignOptions, factors: Sequence[str]
) -> dict[str, int]:
    """The columns to take as labels, beyond those that are `used`. `factors` are those that the study has already.

    Labels that nothing uses are refused. Whoever lists the factors has chosen, and gets a note.
    """
    found, unused, at = _named_columns(table, design), {}, {}
    for column in sorted(set(range(len(table.names))) - {*used, *found.values()}):
        if cells := _labels_in(table, column, labels, row):
            unused[table.stems[column]], at[table.stems[column]] = cells, column
    if not unused:
        return found
    count = len(next(iter(unused.values())))
    feet = {name for name, cells in unused.items() if all(_FOOT.fullmatch(key_of(cell)) for cell in set(cells))}
    pooled = {name for name, cells in unused.items() if _splits(_keys(labels, count, "subject", "condition"), cells)}
    words = {name: cells for name, cells in unused.items() if name not in pooled and not is_number(cells[0])}
    if not design.factors and pooled - feet:
        refused = {name: cells for name, cells in unused.items() if name in pooled - feet}
        raise _unused_fault(table, refused, list(factors), "these would be taken as trials of one thing")
    if not (design.factors or design.covariates or factors) and words:
        raise _unused_fault(table, words, [], "nothing would be compared")
    trials = _keys(labels, count, "subject", "condition", "trial")
    for name, cells in unused.items():
        if (name in pooled or name in words) and not (row == "stride" and name in feet):
            levels = listed(list(dict.fromkeys(cells)), 4)
            table.note(f"{name} is not among design.factors, so {levels} are taken together.")
            # Rows that are not numbered can be further trials. Others stay apart, and the cohort averages them.
            if name in pooled and _splits(trials, cells) and (row != "curve" or "trial" in labels):
                found[name] = at[name]
    return found
