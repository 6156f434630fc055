"""Recognise the log of a watch or a foot pod, such as Stryd's, which has a row a second and no single strides."""

from contextlib import suppress

import numpy as np

from gaitdrift.io.formats.cells import CellError, to_numbers, to_seconds
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import time_column
from gaitdrift.io.readers.names import TIME_S
from gaitdrift.io.readers.strides import names_strides
from gaitdrift.options.settings import ReadOptions

_UNIX_S = (6e8, 4e9)  # from 1989 to 2096
_LACKING = {"force": "a force plate's signal", "accelerometer": "an acceleration signal", "strides": "single strides"}


def unix_unit(time: float) -> str:
    """The unit in which a number is a date in Unix time, or ""."""
    return next((unit for unit in ("s", "ms", "us", "ns") if _UNIX_S[0] < time * TIME_S[unit] < _UNIX_S[1]), "")


def log_interval(table: Table) -> str:
    """How far apart the rows are, in words, if the first of them follow each other by the same whole seconds."""
    if (column := time_column(table)) is None:
        return ""
    with suppress(CellError):
        cells, is_clock = table.first_cells(column)[:50], table.holds_clock(column)
        times = to_seconds(cells) if is_clock else to_numbers(cells, set())
        unit = "s" if is_clock else table.unit(column) or unix_unit(times[0])
        steps_s = np.diff(times) * TIME_S.get(unit, np.nan)
        apart_s = np.median(steps_s) if steps_s.size >= 10 else 0
        # A sensor's milliseconds may be as large as Unix seconds, and rise by 5 or 10.
        longest_s = 1 if unit == "s" and not is_clock and not table.unit(column) else 60
        if 1 <= apart_s <= longest_s and np.mean(steps_s == round(apart_s)) >= 0.9:
            in_unix = ", in Unix time" * bool(unix_unit(times[0]))
            return f"{'one second' if apart_s == 1 else f'{apart_s:g} seconds'} apart ({table.title(column)}{in_unix})"
    return ""


def refuse_log(table: Table, kind: str, options: ReadOptions) -> None:
    """Stop at a log, unless the study file says what its clock is or its columns do name strides."""
    if "time" in options.columns or options.units.time:
        return

    if (apart := log_interval(table)) and not (kind == "strides" and (options.columns or names_strides(table))):
        raise table.fault(
            f"the rows are {apart}, as in the log of a watch or a foot pod, so no column holds {_LACKING[kind]}. "
            f"To test its columns for drift, set {table.option('kind')} to measures. "
            f"If the clock is not in seconds, set {table.option('units.time')}."
        )
