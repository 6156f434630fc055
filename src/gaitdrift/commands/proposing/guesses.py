"""What one file suggests: the options that describe it."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.force.gaits import gait_of
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.accelerometer import read_accelerometer
from gaitdrift.io.readers.force import read_force
from gaitdrift.io.readers.measures import measure_columns
from gaitdrift.io.readers.recordings import open_table
from gaitdrift.io.readers.stride_rows import contact_columns, layout_columns
from gaitdrift.io.readers.strides import read_strides, stride_columns
from gaitdrift.options.settings import ReadOptions

_MOST_LEVELS = 4  # a column with no more values than this is a label or a setting
Guesses = dict[str, tuple[Any, str]]  # an option's value, and a remark on where it came from


def _references(table: Table, columns: Mapping[str, int]) -> dict[str, str | int]:
    return {role: table.reference(column) for role, column in columns.items()}


def ignored_measures(path: Path, options: ReadOptions) -> list[str]:
    """The columns of a table of strides that change from row to row, and that `kind: strides` does not read."""
    with suppress(InputError):
        table = open_table("strides", path, options)
        used = {*read_strides(table, options)[1].values(), *layout_columns(table), *contact_columns(table)}
        columns = [column for column in measure_columns(table, ReadOptions()).values() if column not in used]
        # The other foot's series are no further measures: `stride_side` chooses between them.
        used |= {c for side in ("left", "right") for c in stride_columns(table, {}, side).values()}
        return [table.names[c] for c in columns if c not in used and len(set(table.first_cells(c))) > _MOST_LEVELS]
    return []


def guess_options(kind: str, path: Path, options: ReadOptions, dataset: str = "") -> Guesses:
    """What reading a file with these options finds out by itself."""
    table = open_table(kind, path, options, dataset)
    if kind == "measures":
        return {}
    if kind == "strides":
        columns = read_strides(table, options)[1]
        guesses: Guesses = {
            "columns": (_references(table, columns), "guessed; ST, SL and SS are stride time, length and speed")
        }
        if len({str(stride_columns(table, options.columns, side)) for side in ("left", "right")}) > 1:
            # Named columns would overrule the side.
            guesses = {"stride_side": (options.stride_side, "guessed: left or right")}
    elif kind == "force":
        recording, plates = read_force(table, options)
        guesses = {
            "gait": (
                gait_of(recording),
                "guessed from the contact times: walking or running",
            ),
            "plates": (plates, "guessed from the forces"),
        }
    else:
        recording, axes = read_accelerometer(table, options)
        swing_g = np.nanstd(recording.acceleration.values[0])
        guesses = {
            "gait": ("running" if swing_g > 0.55 else "walking", "guessed from the impacts: walking or running"),
            "columns": (_references(table, axes), "guessed from the names, gravity and the steps"),
        }
    if kind != "strides":
        guesses["sampling_rate_hz"] = (recording.sampling_rate_hz, "as the files say")
    if table.taken_units:
        guesses["units"] = (table.taken_units, "guessed from the values")
    return guesses
