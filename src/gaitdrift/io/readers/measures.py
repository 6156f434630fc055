"""A table with a row for each cycle and a column for each measure, such as Visual3D's metrics or a user's own."""

import re

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import declared_unit, holds_numbers
from gaitdrift.io.readers.factors import is_named
from gaitdrift.io.readers.labels import LABELS, clean_label, label_columns, row_labels, rows_with
from gaitdrift.io.readers.names import TIME_S, key_of, side_of
from gaitdrift.options.settings import ReadOptions

# The columns that describe a cycle, by the keys of their usual names.
_ROLES = {
    "time": {"time", "times", "timestamp", "onset", "zeit", "t"},
    "side": {"side", "foot", "leg", "limb", "seite"},
    "accepted": {"accepted"},
    "reason": {"reason"},
}
_NO_MEASURES = {
    *("cycle", "cyclenumber", "step", "stepnumber", "stride", "stridenumber", "stance", "item", "index", "row", "no"),
    *("nr", "n", "number", "frame", "plate", "period", "group", "sessiontimes", "starts", "ends", "trialorder"),
}
MOST_IN_A_SHORT_TRIAL = 6  # cycles, as on a walkway; such trials are pooled in their order
_YES, _NO = {"true", "1", "yes", "y"}, {"false", "0", "no", "n"}


def role_columns(table: Table, options: ReadOptions) -> dict[str, int]:
    found = table.first_named({role: keys for role, keys in _ROLES.items() if role not in options.columns})
    declared = {role: options.columns[role] for role in _ROLES if options.columns.get(role, "none") != "none"}
    return found | {role: table.find(column, f"columns.{role}") for role, column in declared.items()}


def _name_of(table: Table, column: int) -> str:
    """A heading such as `peak_n` is kept. `Peak force (N)` becomes `Peak_force`."""
    heading = table.names[column].strip()
    return heading if heading.isidentifier() else re.sub(r"\W+", "_", table.stems[column]).strip("_")


def measure_columns(table: Table, options: ReadOptions) -> dict[str, int]:
    """The columns that `columns` names; if it names none, every column of numbers that has no other meaning."""
    declared = {name: column for name, column in options.columns.items() if name not in {*_ROLES, *LABELS}}
    if wanted := {name: column for name, column in declared.items() if column != "none"}:
        return {name: table.find(column, f"columns.{name}") for name, column in wanted.items()}
    taken = {*role_columns(table, options).values(), *label_columns(table, options.columns).values()}
    others = [*options.design.factors, *options.design.covariates, *declared]
    found: dict[str, int] = {}
    for column, heading in enumerate(table.names):
        name = _name_of(table, column)
        if not name or column in taken or key_of(heading) in _NO_MEASURES or not holds_numbers(table, column):
            continue
        if name in found:
            both = f"{table.title(found[name])} and {table.title(column)}"
            raise table.fault(f"{both} would both be the measure {name}. Name each under {table.option('columns')}.")
        if not any(is_named(heading, other) for other in others):
            found[name] = column
    if not found:
        raise table.fault(f"no column of numbers to analyse. {table.contents()} Set {table.option('columns')}.")
    return found


def _times_s(table: Table, column: int, rows: Indices, options: ReadOptions) -> Array:
    unit = "s" if table.holds_clock(column) else declared_unit(table, column, options, "time", TIME_S) or "s"
    times_s = table.numbers([column])[0, rows] * TIME_S[unit]
    return times_s - np.nanmin(times_s) if table.holds_clock(column) else times_s


def _accepted(table: Table, column: int, rows: Indices) -> np.ndarray:
    cells = np.array([cell.strip().casefold() for cell in table.texts(column)])[rows]
    for row, cell in zip(rows, cells, strict=True):
        if cell not in _YES | _NO:
            raise table.fault(f'{table.title(column)} is "{cell}". Write true or false on every row.', int(row))
    return np.isin(cells, list(_YES))


def _described(table: Table, rows: Indices, options: ReadOptions) -> dict[str, xr.Variable]:
    """The time, side and acceptance of each cycle, as far as the table gives them."""
    roles, found = role_columns(table, options), {}
    if "accepted" in roles:
        found["accepted"] = variable("cycle", _accepted(table, roles["accepted"], rows), "1", "whether it is analysed")
    for role in ("side", "reason"):
        if role in roles:
            cells = [clean_label(cell) for cell in np.array(table.texts(roles[role]), dtype=object)[rows]]
            found[role] = text_variable(
                "cycle", [side_of(cell) or cell for cell in cells] if role == "side" else cells, role
            )
    if "time" in roles and np.isfinite(times_s := _times_s(table, roles["time"], rows, options)).any():
        analysed = found["accepted"].values if "accepted" in found else True
        for row in rows[np.isnan(times_s) & analysed]:
            cure = f"Fill it in, or set {table.option('columns.time')} to none."
            raise table.fault(
                f"{table.title(roles['time'])} is empty, though other cycles have a time. {cure}", int(row)
            )
        found["time_s"] = variable("cycle", times_s, "s", "time of the cycle")
    return found


def read_measures(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, int]]:
    """One recording's rows, and the column of each measure. `options.rows` may select the rows by their labels."""
    columns = measure_columns(table, options)
    values = table.numbers(list(columns.values()))
    labels = row_labels(table, label_columns(table, options.columns))
    rows = np.array(rows_with(labels, options.rows, values.shape[1]), dtype=np.intp)
    measures = {}
    for (name, column), own in zip(columns.items(), values[:, rows], strict=True):
        label = name if name == table.names[column].strip() or name in options.columns else table.stems[column]
        measures[name] = variable("cycle", own, table.unit(column) or "1", label)
        if missing := np.count_nonzero(np.isnan(own)):
            table.note(f"{table.title(column)} is missing for {missing} of {own.size} cycles.")
    coords = _described(table, rows, options)
    if "trial" in labels:
        coords["trial"] = text_variable("cycle", np.array(labels["trial"])[rows], "trial")
    return xr.Dataset(measures, coords), columns
