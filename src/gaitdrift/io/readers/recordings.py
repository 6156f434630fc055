"""Read one recording of any kind from a user's files. The workflow, `check` and the explorer all come through here."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from gaitdrift.io.formats.opening import hints_from, read_table
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.accelerometer import read_accelerometer
from gaitdrift.io.readers.curve_files import curves_of, open_curves, read_curve_files
from gaitdrift.io.readers.cycle_tables import open_cycles
from gaitdrift.io.readers.events import event_labels, open_events, read_events
from gaitdrift.io.readers.force import read_force
from gaitdrift.io.readers.labels import label_columns, row_labels
from gaitdrift.io.readers.logs import refuse_log
from gaitdrift.io.readers.measures import MOST_IN_A_SHORT_TRIAL, read_measures
from gaitdrift.io.readers.stride_starts import with_starts
from gaitdrift.io.readers.strides import read_strides
from gaitdrift.options.settings import ReadOptions

READERS: dict[str, Callable[[Table, ReadOptions], tuple[xr.Dataset, Any]]] = {
    "force": read_force,
    "strides": read_strides,
    "measures": read_measures,
    "accelerometer": read_accelerometer,
    "events": read_events,
}


def open_table(kind: str, path: Path, options: ReadOptions, dataset: str = "") -> Table:
    """Open a file as the table that this kind of recording needs."""
    if kind == "waveforms":
        return open_curves(path, options, dataset)
    if kind == "events":
        return open_events(path, options, dataset)
    if kind in ("strides", "measures"):
        return open_cycles(kind, path, options, dataset)
    return read_table(path, hints_from(options, dataset))


def labels_inside(kind: str, path: Path, options: ReadOptions, dataset: str = "") -> list[dict[str, str]]:
    """The labels that a table gives its rows, each combination once and in order."""
    if kind == "waveforms":
        rows = [curve.labels for curve in curves_of(path, options, dataset)[0]]
    else:
        table = open_table(kind, path, options, dataset)
        columns = event_labels(table, options) if kind == "events" else label_columns(table, options.columns)
        labels = row_labels(table, columns)
        rows = [dict(zip(labels, row, strict=True)) for row in zip(*labels.values(), strict=True)]
        if (
            kind == "measures"
            and max(Counter(tuple(row.values()) for row in rows).values(), default=0) <= MOST_IN_A_SHORT_TRIAL
        ):
            rows = [{role: label for role, label in row.items() if role != "trial"} for row in rows]
    return list({tuple(row.items()): row for row in rows}.values())


def read_recording(
    kind: str, paths: Sequence[Path], options: ReadOptions, dataset: str = ""
) -> tuple[xr.Dataset, list[str]]:
    """A recording as its `read` artifact holds it, and what the report should say about it."""
    if kind == "waveforms":
        recording, notes = read_curve_files(paths, options, dataset)
    else:
        table = open_table(kind, paths[0], options, dataset)
        if kind not in ("measures", "events"):
            refuse_log(table, kind, options)
        (recording, columns), notes = READERS[kind](table, options), table.notes
        if "row" in recording.coords:
            recording = with_starts(table, recording, columns, options)
    known = {"speed_m_s": options.speed_m_s, "mass_kg": options.mass_kg, "group": options.group}
    facts = {name: value for name, value in known.items() if value is not None}
    return recording.assign_attrs(facts), list(dict.fromkeys([*options.notes, *notes]))
