"""When each recording started in its session, from the column `start_s` of a table of strides or curves."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_missing, without_unit
from gaitdrift.io.formats.table import ArrayTable, Table
from gaitdrift.io.readers.labels import label_columns, row_labels
from gaitdrift.io.readers.recordings import open_table
from gaitdrift.io.readers.session import starts_in, table_start_column
from gaitdrift.options.settings import ReadOptions

if TYPE_CHECKING:
    from gaitdrift.sources.listing import Entry

_Starts = dict[tuple[tuple[str, str | None], ...], dict[str, int]]

_VARIES = (
    '"start_s" changes from curve to curve, so it was not used for the order of the recordings. '
    "To use it, write the start of the whole recording on each of its rows."
)


@dataclass
class _Gathered(ArrayTable):
    """One cell for each recording. Clock times count from a subject's earliest, which may be in another file."""

    places: list[str] = field(default_factory=list)

    def fault(self, message: str, row: int | None = None) -> InputError:
        return InputError(f"{self.path if row is None else self.places[row]}: {message}")


def _cells_by_recording(table: Table, column: int, options: ReadOptions, roles: list[str]) -> _Starts:
    """For the rows that share their labels, the different starts that they give, each with its first row."""
    labels = row_labels(table, label_columns(table, options.columns))
    found: _Starts = defaultdict(dict)
    for row, cell in enumerate(table.texts(column)):
        if not is_missing(cell):
            key = tuple((role, labels[role][row]) for role in roles if role in labels)
            found[key].setdefault(without_unit(cell.strip(), "s"), row)
    return found


def add_starts(dataset: Dataset, entries: list["Entry"]) -> None:
    """Give each recording the `start_s` that all its rows share. One in the sheet counts first."""
    by_file = defaultdict(list)
    for entry in entries:
        if "start_s" not in entry.facts:
            by_file[entry.path, entry.facts.get("table")].append(entry)
    timed: list[Entry] = []
    cells: list[str] = []
    places: list[str] = []
    for (path, _), own in by_file.items():
        options = ReadOptions.of(dataset.settings, own[0].facts)
        try:
            table = open_table(dataset.kind, path, options, dataset.name)
            column = table_start_column(table)
            starts = {} if column is None else _cells_by_recording(table, column, options, list(own[0].rows))
        except InputError:
            continue  # its own job reports this
        if column is None and not timed:
            return  # the first file stands for the others, so that listing stays quick
        roles = [role for role, _ in next(iter(starts), ())]
        for entry in own:
            given = starts.get(tuple((role, entry.rows.get(role)) for role in roles), {})
            if len(given) == 1:
                timed.append(entry)
                cells += given
                places += [f"{path}, {table.where(row)}" for row in given.values()]
            elif given and dataset.kind == "waveforms":  # among strides, it is each stride's own start
                entry.facts["notes"] = [*entry.facts.get("notes", []), _VARIES]
    if timed:
        gathered = _Gathered(timed[0].path, table.hints, ["start_s"], columns=[np.array(cells)], places=places)
        subjects = [entry.recording.subject for entry in timed]
        for entry, start_s in zip(timed, starts_in(gathered, 0, subjects), strict=True):
            entry.facts |= {"start_s": start_s, "notes": [*entry.facts.get("notes", []), *gathered.notes]}
