"""Open a table whose rows are strides, steps or other cycles, and take one recording's rows from it."""

import json
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.io.formats.held import HeldTable
from gaitdrift.io.formats.opening import hints_from, read_table, stamp_of
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.labels import label_columns, row_labels
from gaitdrift.io.readers.metrics import metric_columns, metrics_table
from gaitdrift.io.readers.names import key_of
from gaitdrift.io.readers.walks import label_walks
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

_OPTIONS = ("columns", "table", "encoding", "decimal_mark", "missing_values")
_HEADER_BYTES = 2**20


def open_metrics(path: Path, options: ReadOptions, dataset: str = "") -> Table | None:
    """The file's table if it is an export of Visual3D's metrics."""
    with suppress(InputError, OSError):
        with path.open("rb") as file:
            start = file.read(_HEADER_BYTES)
        # Rows of any length take a pass through the whole file, which a long signal is spared.
        if b"METRIC" in start.replace(b"\0", b"").upper():
            table = read_table(path, hints_from(options, dataset, ragged=True, header_words=frozenset({"item"})))
            return table if metric_columns(table) else None
    return None


@lru_cache(maxsize=2)
def _whole(
    kind: str, path: Path, _stamp: object, options: str, dataset: str
) -> tuple[HeldTable, dict[str, np.ndarray]]:
    """The table and its rows' labels. It may hold a whole study, so it is parsed once and not for each recording."""
    given = ReadOptions.of_job(json.loads(options))
    metrics = open_metrics(path, given, dataset)
    table = HeldTable.of(metrics_table(metrics) if metrics else read_table(path, hints_from(given, dataset)))
    label_walks(table, given.columns, has_bouts=kind == "strides")
    labels = row_labels(table, label_columns(table, given.columns))
    return table, {role: np.array(cells) for role, cells in labels.items()}


def open_cycles(kind: str, path: Path, options: ReadOptions, dataset: str = "") -> Table:
    """The rows that have the labels in `options.rows`."""
    table, labels = _whole(kind, path, stamp_of(path), json.dumps({k: options.lookup(k) for k in _OPTIONS}), dataset)
    wanted = [labels[role] == label for role, label in options.rows.items() if role in labels]
    return table.part(np.flatnonzero(np.all(wanted, axis=0)) if wanted else None)


def refuse_several(table: Table, columns: dict[str, int]) -> None:
    """Stop if the rows of one recording differ in a label, which happens where the file's name gives that label."""
    for role, column in columns.items():
        if len(found := list({key_of(cell): cell for cell in table.texts(column)}.values())) > 1:
            cause = table.causes.get(column) if isinstance(table, HeldTable) else None
            raise table.fault(
                f"{cause or f'{table.title(column)} holds several series'} ({listed(found, 4)}), but the file is "
                f"listed as one {role}. Take the {role} out of `files` or the sheet, or save each in a file of its "
                f"own. To analyse them as one, set {table.option(f'columns.{role}')} to none."
            )
