"""Read the table `exclude_cycles`, which has a row for each cycle or stretch of time that is left out by hand."""

import re
from pathlib import Path

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_missing
from gaitdrift.io.formats.table import Table
from gaitdrift.io.left_out import Entry
from gaitdrift.io.readers.facts import open_facts
from gaitdrift.io.readers.labels import LABELS, clean_label
from gaitdrift.io.readers.names import TIME_S, key_of
from gaitdrift.options.settings import Settings

_NAMES = LABELS | {
    "time_s": {"times", "time"},
    "end_s": {"ends", "end"},
    "reason": {"reason", "why", "comment", "note"},
    "side": {"side", "foot", "leg"},
    "plate": {"plate", "belt"},
    "cycle": {"cycle"},
}
_HEADER = "Its first line must name the columns, as in: subject,condition,time_s,reason"
_SIDES = {"l": "left", "r": "right"}


def _has_no_entry(path: Path) -> bool:
    """True for a table from which every entry was taken out again, which leaves its header or nothing."""
    try:
        lines = [line for line in path.read_bytes().replace(b"\0", b"").splitlines() if re.search(rb"\w", line)]
    except OSError as error:
        cure = "Check the path under `exclude_cycles`, which starts at the study file's folder."
        raise InputError(f"{path}: {error.strerror}. {cure}") from None
    words = {key_of(word) for line in lines[:1] for word in re.split(r"[,;\t]", line.decode("ascii", "ignore"))}
    return not lines or (len(lines) == 1 and bool(words & _NAMES["subject"]))


def _numbers(table: Table, column: int | None, rows: int, *, are_times: bool = True) -> list[float | None]:
    if column is None:
        return [None] * rows
    unit = (table.unit(column) if are_times else "") or "s"
    if unit not in TIME_S:
        raise table.fault(f"{table.title(column)} is in {unit}. Give it in seconds.")
    return [None if np.isnan(each) else float(each * TIME_S[unit]) for each in table.numbers([column])[0]]


def _check(table: Table, row: int, entry: Entry) -> None:
    for name in ("subject", "condition"):
        if not getattr(entry, name):
            raise table.fault(f"this row has no {name}. Fill it in on every row.", row)
    if entry.time_s is None and (entry.end_s is not None or not (entry.trial or entry.cycle)):
        cure = "Give a time within the cycle. To leave out a whole recording, list it under `exclude` instead."
        raise table.fault(f"this row has no time_s. {cure}", row)
    if entry.time_s is not None and entry.end_s is not None and entry.end_s < entry.time_s:
        cause = f"the stretch ends at {entry.end_s:g} s, before it starts at {entry.time_s:g} s"
        raise table.fault(f"{cause}. Give its start as time_s, and its end as end_s.", row)


def _open(path: Path, settings: Settings) -> tuple[Table, dict[str, int]]:
    """The recordings' codes for missing values are not this table's."""
    table = open_facts(path, settings.replaced(missing_values=[]), set().union(*_NAMES.values()))
    columns = table.first_named(_NAMES)
    for name in ("subject", "condition"):
        if name not in columns:
            raise table.fault(f'there is no column "{name}". {_HEADER}')
    if columns.keys().isdisjoint({"time_s", "trial", "cycle"}):
        raise table.fault(f'there is no column "time_s". {_HEADER}')
    return table, columns


def further_cells(path: Path, settings: Settings) -> dict[str, list[str]]:
    """The columns that mean nothing to gaitdrift, such as a user's own remarks, by their names."""
    if _has_no_entry(path):
        return {}
    table, columns = _open(path, settings)
    return {
        name: table.texts(column) for column, name in enumerate(table.names) if name and column not in columns.values()
    }


def read_entries(path: Path, settings: Settings) -> list[Entry]:
    """Every entry, in the order of the table."""
    if _has_no_entry(path):
        return []
    table, columns = _open(path, settings)
    rows = len(table.texts(columns["subject"]))
    texts = {
        name: [clean_label(cell) for cell in table.texts(columns[name])] if name in columns else [""] * rows
        for name in ("subject", "condition", "reason", "trial", "side", "plate")
    }
    times_s, ends_s = (_numbers(table, columns.get(name), rows) for name in ("time_s", "end_s"))
    numbers = _numbers(table, columns.get("cycle"), rows, are_times=False)
    entries = []
    for row, (time_s, end_s, number) in enumerate(zip(times_s, ends_s, numbers, strict=True)):
        cells = {name: own[row] for name, own in texts.items()}
        cells |= {name: "" for name in ("reason", "trial", "side", "plate") if is_missing(cells[name])}
        cells["side"] = _SIDES.get(cells["side"].lower(), cells["side"].lower())
        # A number changes when a filter finds one contact more, so a time overrules it.
        cycle = None if number is None or time_s is not None else int(number)
        entries.append(Entry(time_s=time_s, end_s=end_s, cycle=cycle, **cells))
        _check(table, row, entries[-1])
    return entries
