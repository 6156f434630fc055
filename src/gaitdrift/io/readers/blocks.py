"""The markers of a recording of any kind, by which it is cut into blocks."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import time_column
from gaitdrift.io.readers.events import marks_in, open_events
from gaitdrift.io.readers.markers import Marks, in_runs, marker_columns
from gaitdrift.io.readers.recordings import open_table, read_recording
from gaitdrift.io.readers.stride_rows import running_times
from gaitdrift.io.readers.traces import start_of
from gaitdrift.options.settings import ReadOptions

_MOST_LABELS = 100  # that are offered for a misspelt one


def _sample_times_s(table: Table, samples_s: Array, rows: int, options: ReadOptions) -> Array:
    """Each row's time in a signal. Rows and samples differ only where rows were lost or written twice."""
    if rows == samples_s.size or (time := time_column(table, options.columns.get("time"))) is None:
        return np.arange(rows) * (samples_s[1] - samples_s[0])
    stamps = running_times(table, time)
    return (stamps - np.nanmin(stamps)) / (np.nanmax(stamps) - np.nanmin(stamps)) * samples_s[-1]


def _row_times_s(table: Table, recording: xr.Dataset, rows: int, options: ReadOptions) -> Array:
    """When each row of a table took place, on the clock of the recording that was read from it."""
    if "time" in recording.dims:
        return _sample_times_s(table, recording["time"].values, rows, options)
    if "row" in recording.coords:
        # A row of the other foot belongs with the next stride that was kept.
        starts_s = recording["start"].values
        ends_s = np.append(starts_s, starts_s[-1] + np.median(np.diff(starts_s)))
        return ends_s[np.searchsorted(recording["row"].values, np.arange(rows))]
    if "time_s" not in recording.coords:
        cure = "Add a column of times in seconds or, if a column names the blocks, call it condition."
        raise table.fault(f"it has no times in seconds, so it cannot be cut into blocks. {cure}")
    return recording["time_s"].values


def _events_beside(table: Table) -> Table | None:
    """The events that a C3D file or a Vicon export lists apart from these signals. Both state their rate."""
    with suppress(InputError):
        if (
            table.rate_hz
            and (events := open_events(table.path, ReadOptions(encoding=table.hints.encoding))).beside_signals
        ):
            return events
    return None


def marks_of(kind: str, path: Path, options: ReadOptions, wanted: Collection[str] = (), dataset: str = "") -> Marks:
    """All that a recording marks, on the clock that its cycles will have."""
    if kind == "events":
        return marks_in(open_events(path, options, dataset), options, wanted)
    table = open_table(kind, path, options, dataset)
    if (events := _events_beside(table)) is not None:
        # These events count from frame 1, and the signals from their first sample.
        time = time_column(table)
        stamps = np.zeros(0) if time is None else table.numbers([time])[0]
        first_s = start_of(table, time, stamps, table.rate_hz or 1)
        return Marks({label: spans_s - first_s for label, spans_s in marks_in(events, ReadOptions()).spans_s.items()})
    if not (columns := marker_columns(table, options)):
        return Marks({})
    labels = [table.texts(column) for column in columns]
    as_one_trial = options.replaced(parts=[{"trial": "", "rows": options.rows}], cut_by="period")
    times_s = _row_times_s(table, read_recording(kind, [path], as_one_trial, dataset)[0], len(labels[0]), options)
    return Marks.of(mark for cells in labels for mark in in_runs(cells, times_s))


def markers_of(
    kind: str, path: Path, options: ReadOptions, wanted: Collection[str], dataset: str = ""
) -> tuple[dict[str, list[list[float]]], list[str]]:
    """The start and end of each occurrence of the wanted markers.

    Also gives the file's rarest labels, among which its markers are.
    """
    marks = marks_of(kind, path, options, wanted, dataset)
    rarest = sorted(marks.spans_s, key=lambda label: len(marks.spans_s[label]))[:_MOST_LABELS]
    return {label: marks.spans_of(label).tolist() for label in wanted}, rarest
