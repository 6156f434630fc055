"""What one file suggests: its kind, and the options that describe it."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import true_runs
from gaitdrift.errors import InputError
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.readers import columns as named
from gaitdrift.io.readers.accelerometer import read_accelerometer
from gaitdrift.io.readers.force import read_force
from gaitdrift.io.readers.labels import label_columns
from gaitdrift.io.readers.names import ACCELERATION_G
from gaitdrift.io.readers.plates import in_force_units
from gaitdrift.io.readers.recordings import open_table
from gaitdrift.io.readers.strides import read_strides, stride_columns
from gaitdrift.io.readers.waveforms import smoothness
from gaitdrift.signals.floor import plate_floor
from gaitdrift.signals.levels import span

Guesses = dict[str, tuple[Any, str]]  # an option's value, and a remark on where it came from

_LONGEST_RUNNING_CONTACT_S = 0.42
_FEWEST_CURVE_SAMPLES = 20


def _by_values(table: Table) -> str | None:
    """The kind of a table whose names say nothing."""
    time = named.time_column(table)
    columns = [c for c in range(len(table.names)) if c != time and named.holds_numbers(table, c)]
    if not columns:
        return None
    values = table.numbers(columns)
    values = values[np.isfinite(values).any(axis=1)]
    if not values.size:
        return None
    if len(values) >= _FEWEST_CURVE_SAMPLES and smoothness(values[3:].T) > 0.8:
        return "waveforms"
    if values.shape[1] < _FEWEST_CURVE_SAMPLES:
        return None
    smooth = smoothness(values[:, :20_000]) > 0.8
    if smooth and values.shape[1] < 500:
        return "waveforms"
    gravity = np.linalg.norm(np.nanmean(values, axis=1))
    if (
        len(values) == 3
        and values.shape[1] >= 500
        and any(0.8 < gravity * each < 1.2 for each in ACCELERATION_G.values())
    ):
        return "accelerometer"
    if smooth and np.nanmax(np.abs(values)) > 200:
        return "force"
    with suppress(InputError):
        stride_columns(table, {})
        return "accelerometer" if smooth and np.nanstd(values[-1]) > 0.2 * gravity else "strides"
    return "strides" if not table.has_header and len(values) <= 6 and np.nanmedian(values[-1]) > 0.3 else None


def _by_names(table: Table) -> str | None:
    plates, sensors = named.force_plates(table), named.accelerometers(table)
    if (plates and (not sensors or named.force_plates(table, strictly=True))) or len(in_force_units(table)) > 1:
        return "force"
    if sensors and (not plates or named.accelerometers(table, strictly=True)):
        return "accelerometer"
    with suppress(InputError):
        if table.has_header and stride_columns(table, {}).keys() & {"ST", "SL"}:
            return "strides"
    return None


def guess_kind(path: Path) -> str | None:
    """None for a file that is no recording, or cannot be read."""
    with suppress(InputError):
        table = read_table(path, Hints())
        if kind := _by_names(table) or (not label_columns(table, {}) and _by_values(table)):
            return kind
    with suppress(InputError):
        table = open_table("waveforms", path, {})
        if _by_values(table) == "waveforms":
            return "waveforms"
    return None


def gait_of(recording: xr.Dataset) -> str:
    """Walking or running, by the contact times on the busiest plate."""
    rate_hz, vertical_n = recording.sampling_rate_hz, max(recording.force.sel(component="vertical").values, key=span)
    if (floor_n := plate_floor(vertical_n, rate_hz)) is None:
        return "walking"
    starts, stops = true_runs(vertical_n - floor_n > 0.15 * span(vertical_n - floor_n))
    contact_s = (stops - starts) / rate_hz
    # Weighted by time, so that flickers of noise do not count as steps.
    return "running" if 2 * contact_s[contact_s < _LONGEST_RUNNING_CONTACT_S].sum() > contact_s.sum() else "walking"


def _references(table: Table, columns: Mapping[str, int]) -> dict[str, str | int]:
    return {role: table.reference(column) for role, column in columns.items()}


def guess_options(kind: str, path: Path, options: Mapping[str, Any]) -> Guesses:
    """What reading a file with these options finds out by itself."""
    if kind == "waveforms":
        return {}
    table = open_table(kind, path, options)
    if kind == "strides":
        columns = read_strides(table, options)[1]
        guesses: Guesses = {
            "columns": (_references(table, columns), "guessed; ST, SL and SS are stride time, length and speed")
        }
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
