"""Cycles that a user gives: a table with a row for each cycle, or a dataset that may lack some coordinates."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import groups_of
from gaitdrift.cycles import model
from gaitdrift.cycles.measures import TIMING
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.artifacts import variable
from gaitdrift.io.formats.table import label_of
from gaitdrift.io.readers.measures import MOST_IN_A_SHORT_TRIAL
from gaitdrift.phrases import listed

ONLY_CONDITION = "all"
_NEXT_CYCLE = 0.01  # of a trial
_LABELS = ("subject", "condition", "trial", "plate", "side", "reason", "group", "period", model.CONDITION_LEVEL)
_OF_THE_CYCLE = {*model.COORDINATES, model.TRIAL_ORDER, "cycle"}


def across_short_trials(cycles: xr.Dataset, by: Sequence[str] = ()) -> xr.Dataset:
    """Where every trial holds only a step or two, as on a walkway, count time in trials."""
    columns = [cycles[name].values for name in ("subject", "condition", *by)]
    trials = cycles["trial"].values
    by_trial = groups_of([*columns, trials])
    if model.TRIAL_ORDER in cycles.coords or "" in trials or max(map(len, by_trial)) > MOST_IN_A_SHORT_TRIAL:
        return cycles
    places = np.zeros(trials.size)
    for rows in groups_of(columns):
        codes, labels = pd.factorize(trials[rows])
        places[rows] = model.trial_numbers(list(labels))[codes]
    for rows in by_trial:
        places[rows] += _NEXT_CYCLE * np.arange(rows.size)
    return cycles.assign_coords({model.TRIAL_ORDER: model.trial_order(places)})


def _with_both_clocks(cycles: xr.Dataset, by: Sequence[str] = ()) -> xr.Dataset:
    """Fill in what a table's times imply.

    A `start_s` that is the same throughout each recording is the recording's start in the session, as in a sheet.
    Cycles that have only the session's clock count their own time from their recording's first cycle.
    """
    starts_s, times_s, session_s = (cycles[name].values for name in ("start_s", "time_s", "session_time_s"))
    if np.isnan(starts_s).all() and np.isnan(session_s).all():
        return cycles
    recordings = groups_of([cycles[name].values for name in ("subject", "condition", "trial", *by)])
    is_constant = all(np.ptp(starts_s[rows]) == 0 for rows in recordings) and np.isnan(cycles["end_s"].values).all()
    if is_constant and np.isnan(session_s).all():
        return model.on_session_clock(cycles, starts_s).assign_coords(
            start_s=cycles["start_s"].variable.copy(data=starts_s * np.nan)
        )
    if np.isfinite(times_s).any():
        return cycles
    times_s = starts_s.copy()
    for rows in (rows for rows in recordings if np.ptp(session_s[rows]) > 0):
        times_s[rows] = session_s[rows] - session_s[rows].min()
    return cycles.assign_coords(time_s=cycles["time_s"].variable.copy(data=times_s))


def cycles_of_table(rows: xr.Dataset) -> xr.Dataset:
    """Complete what a reader found in a table of measures."""
    measures = {str(name): rows.variables[name] for name in rows.data_vars}
    for name in measures.keys() & TIMING.keys():
        measures[name].attrs["long_name"] = TIMING[name][0]
    known = {str(name): each.values for name, each in rows.coords.items()}
    cycles = _with_both_clocks(model.new_cycles(rows.sizes["cycle"], measures, **known))
    return across_short_trials(cycles).assign_attrs(rows.attrs)


def _as_labels(values: np.ndarray) -> np.ndarray:
    """Text, in which 7.0 is "7" and a missing label is empty."""
    codes, levels = pd.factorize(values)
    return np.array([*map(label_of, levels), ""], dtype=str)[codes]


def _as_numbers(name: str, values: np.ndarray) -> np.ndarray:
    if values.dtype.kind in "mM":
        raise InputError(f'The column "{name}" holds dates or durations. Give it in seconds, as numbers.')
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f'The column "{name}" must hold numbers. Convert it, with NaN for what is missing.') from None
    if np.isinf(numbers).any():
        raise InputError(f'The column "{name}" holds infinite values. Replace them with NaN.')
    return numbers


def _as_accepted(name: str, values: np.ndarray) -> np.ndarray:
    if not all(each in (True, False) for each in pd.unique(values) if each is not pd.NA) or pd.isna(values).any():
        raise InputError(f'The column "{name}" must be True or False on every row. Fill it in, or drop it.')
    return values.astype(bool)


def _is_mostly_numbers(column: pd.Series) -> bool:
    """True for a measure that a few cells of text, or decimal commas, have turned into text."""
    cells = column.dropna().astype(str).str.replace(",", ".")
    return column.nunique() > 10 and pd.to_numeric(cells, errors="coerce").notna().mean() > 0.5


def dataset_of_table(table: pd.DataFrame, design_names: Sequence[str]) -> xr.Dataset:
    """Sort a table's columns into coordinates and measures. `design_names` are the factors and the covariates."""
    if "subject" in table.index.names:
        table = table.reset_index()
    if repeated := table.columns[table.columns.duplicated()].tolist():
        raise InputError(f'The table has two columns "{repeated[0]}". Rename or drop one.')
    coords, measures, orders = {}, {}, {}
    for heading, column in table.items():
        name = "cycle_number" if heading == "cycle" else str(heading)
        is_label = name.removesuffix(model.AERIAL) in {*_OF_THE_CYCLE, *_LABELS, *design_names}
        is_number = pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)
        if isinstance(column.dtype, pd.CategoricalDtype):
            orders[name] = _as_labels(column.cat.categories.to_numpy()).tolist()
        if not (is_label or is_number) and column.dtype.kind == "O" and _is_mostly_numbers(column):
            cure = "Convert it with pandas.to_numeric, or drop it."
            raise InputError(f'The column "{name}" holds numbers as text, so it cannot be tested. {cure}')
        values = column.to_numpy(float, na_value=np.nan) if is_number else column.to_numpy()
        if is_number and not is_label:
            label, units = TIMING.get(name, (name, "1"))
            measures[name] = variable("cycle", values, units, label)
        else:
            coords[name] = xr.Variable("cycle", values)
    return xr.Dataset(measures, coords, {"design": json.dumps({"found": ["condition", "group"], "orders": orders})})


def _coordinate(name: str, values: np.ndarray, covariates: Sequence[str]) -> np.ndarray:
    plain = name.removesuffix(model.AERIAL)
    if plain == "accepted":
        return _as_accepted(name, values)
    if plain in (model.TRIAL_ORDER, "period") or (plain in model.COORDINATES and model.COORDINATES[plain][1] == "s"):
        return _as_numbers(name, values)
    return values if name in (*covariates, "mass_kg") else _as_labels(values)


def _measures(given: xr.Dataset) -> dict[str, xr.Variable]:
    """xarray hands a variable's label and units on to whatever is computed from it, so a repeated label is dropped."""
    measures: dict[str, xr.Variable] = {}
    units_by_label: dict[str, str] = {}
    for name, each in ((str(name), given.variables[name]) for name in given.data_vars):
        if set(each.dims) not in ({"cycle"}, {"cycle", "node"}):
            cure = 'A measure lies over "cycle", or over "cycle" and "node". Reduce it to that, or drop it.'
            raise InputError(f'The measure "{name}" has the dimensions {each.dims}. {cure}')
        attributes = {"units": "1", "long_name": name} | each.attrs
        if attributes["long_name"] in units_by_label and not name.endswith(model.AERIAL):
            own_units = attributes["units"] != units_by_label[attributes["long_name"]]
            attributes = {"units": attributes["units"] if own_units else "1", "long_name": name}
        units_by_label.setdefault(attributes["long_name"], attributes["units"])
        each = each.transpose("cycle", ...)
        measures[name] = xr.Variable(each.dims, _as_numbers(name, each.values), attributes)
    return measures


def _refuse_gaps(cycles: xr.Dataset, factors: Sequence[str]) -> None:
    accepted = cycles["accepted"].values
    if not accepted.any():
        raise InputError('No cycle is accepted. Check the column "accepted".')
    for name in ("subject", "condition", *(name for name in factors if name != "side")):
        if (empty := np.flatnonzero(accepted & (cycles[name].values == ""))).size and name != "group":
            raise InputError(
                f'The column "{name}" is empty in row {empty[0]}, counting from 0. Fill it in on every row.'
            )
    untimed = np.isnan(cycles["time_s"].values)
    for rows in groups_of([cycles[name].values for name in ("subject", "condition", "trial")]):
        if (lacking := rows[accepted[rows] & untimed[rows]]).size and not untimed[rows].all():
            cure = "Fill it in, or drop the column if the rows are in order."
            raise InputError(f'The column "time_s" is empty in row {lacking[0]}, counting from 0. {cure}')


def _unused_labels(cycles: xr.Dataset, names: Sequence[str], factors: Sequence[str]) -> list[str]:
    """A note for each column of labels that tells apart cycles which the tests will average."""
    units, notes = [cycles[name].values for name in ("subject", "condition", *factors)], []
    for name in names:
        if len(groups_of([*units, cycles[name].values])) > len(groups_of(units)):
            levels = listed(list(dict.fromkeys(map(str, cycles[name].values))), 4)
            notes.append(f"{name} is not among design.factors, so {levels} are taken together.")
    return notes


def completed(given: xr.Dataset, factors: Sequence[str], covariates: Sequence[str]) -> xr.Dataset:
    """Check a user's cycles, and give them every coordinate. Any fault is an `InputError` that names the column."""
    if not given.sizes.get("cycle"):
        raise InputError('There are no cycles. Give a table with a row for each, or a dataset over "cycle".')
    labels = [name for name in given.data_vars if name in {*_OF_THE_CYCLE, *_LABELS, *factors, *covariates}]
    given, count = given.set_coords(labels), given.sizes["cycle"]
    coords = {
        str(name): _coordinate(str(name), np.broadcast_to(each.values, count), covariates)
        for name, each in given.coords.items()
        if each.dims in ((), ("cycle",)) and name not in ("cycle", "cycle_number")
    }
    for name in ("subject", *factors, *covariates):
        if name not in coords:
            cure = did_you_mean(name, [*coords, *map(str, given.data_vars)])
            raise InputError(f'There is no column "{name}". Add it, or name another. {cure}')
    if not (measures := _measures(given)):
        raise InputError("There is no measure to test. Add a column of numbers that is no factor or covariate.")
    if "condition" not in coords:
        levels = [coords[name] for name in factors if name not in ("side", "group")]
        coords["condition"] = np.array(["_".join(each) for each in zip(*levels, strict=True)] or ONLY_CONDITION)
    cycles = _with_both_clocks(
        model.new_cycles(count, measures, **coords), [name for name in factors if name != "side"]
    )
    if "node" in given.dims:
        cycles = cycles.assign_coords(node=model.node_coordinate(given.sizes["node"], model.cycle_name_of(given)))
    _refuse_gaps(cycles, factors)
    known = {*_OF_THE_CYCLE, *_LABELS, *factors, *covariates}
    unused = [name for name in coords if name.removesuffix(model.AERIAL) not in known]
    notes = [*json.loads(given.attrs.get("notes", "[]")), *_unused_labels(cycles, unused, factors)]
    return cycles.assign_attrs(given.attrs | {"notes": json.dumps(notes)})
