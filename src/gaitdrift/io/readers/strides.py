"""Stride series from a table with a row a stride: their columns, units and outliers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.io.artifacts import variable
from gaitdrift.io.formats.table import Table, listed
from gaitdrift.io.readers.columns import declared_unit, holds_numbers
from gaitdrift.io.readers.flaws import note_codes
from gaitdrift.io.readers.labels import LABELS, label_columns, row_labels, rows_with
from gaitdrift.io.readers.names import FASTEST_M_S, LENGTH_M, SPEED_M_S, TIME_S, key_of

_NAMES = {
    "ST": {"st", "stridetime", "stridetimes", "strideinterval", "strideduration", "cycletime", "gaitcycletime", "isi"},
    "SL": {"sl", "stridelength", "stridelengths", "stridelen"},
    "SS": {"ss", "stridespeed", "stridevelocity", "speed", "velocity", "gaitspeed"},
}
# The option under `units`, the units with their sizes, the ones that a bare number may be in, and what is plausible.
_QUANTITIES = {
    "ST": ("time", TIME_S, ("s", "ms"), (0.2, 10.0), "stride time"),
    "SL": ("length", LENGTH_M, ("m", "cm", "mm"), (0.05, 3.5), "stride length"),
    "SS": ("speed", SPEED_M_S, ("m/s", "cm/s"), (0.02, FASTEST_M_S), "stride speed"),
}
_PHYSIONET_COLUMNS = 13


def _headerless_columns(table: Table) -> dict[str, int]:
    """One column is stride time. In PhysioNet's tables it follows the elapsed time, which rises by it."""
    if len(table.names) == 1:
        return {"ST": 0}
    if holds_numbers(table, 0) and holds_numbers(table, 1):
        elapsed, second = table.numbers([0, 1])
        rises = np.diff(elapsed)
        follows = max(np.mean(np.abs(rises - each) < 0.006) if rises.size else 0 for each in (second[1:], second[:-1]))
        counts = len(table.names) == 2 and rises.size and (rises == 1).all()
        if follows > 0.7 or counts or (len(table.names) == _PHYSIONET_COLUMNS and (rises > 0).all()):
            return {"ST": 1}
    return {}


def stride_columns(table: Table, declared: Mapping[str, Any]) -> dict[str, int]:
    """The column of each series, as the study file says or else as they are named."""
    wanted = {name: each for name, each in declared.items() if name not in (*LABELS, "bout")}
    usual = [name.upper() if name.upper() in _NAMES else name for name in wanted]
    if wanted:
        return dict(zip(usual, table.find_all({f"columns.{k}": v for k, v in wanted.items()}).values(), strict=True))
    columns = {} if table.has_header else _headerless_columns(table)
    for name, keys in _NAMES.items():
        sided = {key for each in keys for key in (f"left{each}", f"{each}left")}
        specific = keys - {"speed", "velocity", "gaitspeed"}
        # A bare `speed` that never changes is the belt's.
        vague = [column for column in table.named(keys) if len(set(table.first_cells(column))) > 8]
        if found := table.named(specific) or table.named(sided) or vague:
            if len(found) > 1:
                titles = " and ".join(map(table.title, found))
                raise table.fault(f"{titles} may each be {name}. Set {table.option(f'columns.{name}')}.")
            columns[name] = found[0]
    if not columns:
        example = f"{table.option('columns')}, as in columns: {{ST: {'stride_time' if table.has_header else 2}}}"
        raise table.fault(f"no column is named like a stride series. {table.contents()} Set {example}.")
    for name, column in columns.items():
        if key_of(table.stems[column]) not in _NAMES[name]:
            table.note(f"Took {table.title(column)} as {_QUANTITIES[name][-1]}.")
    return columns


def _in_si(table: Table, name: str, column: int, series: Array, options: Mapping[str, Any]) -> xr.Variable:
    if name not in _QUANTITIES:
        unit = table.unit(column)
        sizes = next((each for each in (TIME_S, LENGTH_M, SPEED_M_S) if unit in each), {unit or "1": 1.0})
        return variable("stride", series * sizes[unit or "1"], next(iter(sizes)), name.replace("_", " "))
    quantity, sizes, usual, (least, most), long_name = _QUANTITIES[name]
    unit = declared_unit(table, column, options, quantity, sizes)
    median = float(np.nanmedian(series))
    fitting = [
        each
        for each in ([unit] if unit else usual)
        if least <= median * sizes[each] <= (10 if unit and name == "SL" else most)
    ]
    if not unit and name == "SL" and most < median <= 6:
        fitting = ["m"]  # a sprinter's, since nobody strides 5 cm
    if not fitting:
        cause = f"the median of {table.title(column)} is {f'{median:.4g} {unit}'.strip()}, which is no {long_name}"
        raise table.fault(f"{cause}. Check {table.option(f'columns.{name}')} and units.{quantity}.")
    if not unit and (fitting[0] != usual[0] or (name == "SS" and median > 2.5)):  # or a walk in km/h
        table.note(f"{table.title(column)} has no unit, and was taken to be in {fitting[0]}.")
    if not unit:
        table.taken_units[quantity] = fitting[0]
    if impossible := np.count_nonzero(series <= 0):
        table.note(f"{impossible} values of {table.title(column)} are not above zero, and count as missing.")
    return variable("stride", np.where(series > 0, series * sizes[fitting[0]], np.nan), usual[0], long_name)


def find_outliers(series: Array, robust_sds: float, fraction: float) -> Mask:
    """Strides further from the median than both `robust_sds` robust SDs and `fraction` of the median."""
    if np.isnan(series).all():
        return np.zeros(series.size, dtype=bool)
    median = np.nanmedian(series)
    distance = np.abs(series - median)
    return distance > max(robust_sds * 1.4826 * np.nanmedian(distance), fraction * abs(median))


def _handle_outliers(table: Table, strides: xr.Dataset, options: Mapping[str, Any]) -> None:
    bouts = strides["bout"].values if "bout" in strides.coords else np.zeros(strides.sizes["stride"])
    described: dict[int, str] = {}
    for name in (name for name in _QUANTITIES if name in strides):
        series = strides[name].values
        for rows in (np.flatnonzero(bouts == bout) for bout in np.unique(bouts)):
            for row in rows[find_outliers(series[rows], options["robust_sds"], options["fraction"])]:
                cause = "a pause" if name == "ST" and series[row] > 3 * np.nanmedian(series) else "a turn or misstep"
                described.setdefault(
                    row, f"stride {row + 1} ({name} {series[row]:.3g} {strides[name].units}, {cause}?)"
                )
    if not described:
        return
    outliers = f"{len(described)} outlying stride{'s' * (len(described) > 1)} of {bouts.size}"
    which = listed([described[row] for row in sorted(described)], 5)
    if options["remove"]:
        for each in strides.data_vars.values():
            each.values[list(described)] = np.nan
        table.note(f"Removed {outliers}: {which}.")
    else:
        table.note(f"Kept {outliers}: {which}. Even one can change an exponent; see `stride_outliers.remove`.")


def _rows(table: Table, options: Mapping[str, Any], count: int) -> list[int]:
    rows = rows_with(row_labels(table, label_columns(table, options["columns"])), options.get("rows", {}), count)
    for column in [*label_columns(table, options["columns"]).values(), *table.named({"side", "foot", "leg"})]:
        cells = table.texts(column)
        if len(labels := sorted({key_of(cells[row]) for row in rows})) > 1:
            cure = "Save each as a file or, to analyse them as one series, rename the column."
            raise table.fault(f"{table.title(column)} holds several series ({listed(labels, 4)}). {cure}")
    return rows


def read_strides(table: Table, options: Mapping[str, Any]) -> tuple[xr.Dataset, dict[str, int]]:
    """The series in s, m and m/s, and the columns that they came from. `options["rows"]` may select by labels."""
    columns = stride_columns(table, options["columns"])
    values = table.numbers(list(columns.values()))
    rows = _rows(table, options, values.shape[1])
    strides = xr.Dataset()
    for (name, column), series in zip(columns.items(), values[:, rows], strict=True):
        if np.isnan(series).all() and np.isfinite(values[:, rows]).any():
            table.note(f"{table.title(column)} holds no numbers, and was left out.")
            continue
        if np.isnan(series).all():
            raise table.fault(f"{table.title(column)} holds no numbers. Export it again, or exclude it.")
        if missing := np.count_nonzero(np.isnan(series)):
            table.note(f"{table.title(column)} is missing for {missing} of {series.size} strides.")
        note_codes(table, column, series)
        strides[name] = _in_si(table, name, column, series, options)
    declared = options["columns"].get("bout")
    bout = (
        table.named({"bout"})
        if declared is None
        else []
        if declared == "none"
        else [table.find(declared, "columns.bout")]
    )
    if bout:
        cells = np.array(table.texts(bout[0]))[rows]
        numbers = np.cumsum(np.concatenate([[True], cells[1:] != cells[:-1]]))
        strides = strides.assign_coords(bout=variable("stride", numbers, "1", "bout between stops"))
    _handle_outliers(table, strides, options["stride_outliers"])
    return strides, columns
