"""What is measured in a recording: its curves, its numbers a cycle and a stride, and its exponents."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cohort.levels import Line, line_of
from gaitdrift.cycles.series import Series, each_series

NAMED_SIDES = ("left", "right")
_STRIDE_NAMES = {"ST": "stride_time", "SL": "stride_length", "SS": "stride_speed", "stance_time": "contact_time"}
_ENDINGS = {"s": "_s", "m": "_m", "m/s": "_m_s"}

Parameters = Callable[[Array], pd.DataFrame]  # of (cycle, node) curves, with a row a cycle


@dataclass(frozen=True)
class Measured:
    """One series of one measure."""

    measure: str
    line: Line
    units: str = "1"
    time_units: str = "s"
    side: str = ""
    aerial: bool = False
    is_force: bool = False  # in N or N s, and so in proportion to the body's weight


def _force_numbers(
    component: str, values: Array, durations_s: Array | None, *, both_feet: bool
) -> Iterator[tuple[str, Array, str]]:
    """A cycle of both feet's total force lasts a step, and shows no contact's end."""
    yield f"{component}_peak", values.max(axis=1), "N"
    if component != "vertical":
        yield f"{component}_trough", values.min(axis=1), "N"
    if durations_s is not None:
        yield f"{component}_impulse", np.trapezoid(values, axis=1) * durations_s / (values.shape[1] - 1), "N s"
        if component == "vertical":
            yield "step_time_s" if both_feet else "contact_time_s", durations_s, "s"


def _parameter_units(name: str, units: str) -> str:
    if name.endswith("_percent"):
        return "%"
    return f"{units}/%" if name.endswith("_slope") else units


def _durations_s(cycles: xr.Dataset, series: Series) -> Array | None:
    if "contact_time" in cycles:  # overground trials, whose time is counted in trials
        present = np.isfinite(cycles["value"].values[series.index]).all(axis=1)
        return cycles["contact_time"].values[series.index[0], series.index[2], present]
    durations_s = series.times[:, -1] - series.times[:, 0]
    return durations_s if cycles.variables["time"].attrs["units"] == "s" and durations_s.all() else None


def of_cycles(cycles: xr.Dataset, parameters: Parameters, fewest: int, *, in_order: bool) -> Iterator[Measured]:
    """A `cycles` artifact's measures. Mediolateral force is mirrored, so that the feet can be averaged."""
    value, time_units = cycles.variables["value"].attrs, cycles.variables["time"].attrs["units"]
    is_force = value["long_name"] == "force"
    for series in each_series(cycles):
        component, variant, side, values = series.key[1], series.key[2], series.side, series.values
        if not len(values):
            continue
        if is_force and component == "mediolateral":
            if side not in NAMED_SIDES:
                continue
            values = -values if side == "left" else values
        units, durations_s = value["units"], _durations_s(cycles, series)
        found = [(component, values, units)]
        if is_force:
            both_feet = "both_feet" in cycles and bool(cycles.variables["both_feet"].values[series.index[0]])
            found += _force_numbers(component, values, durations_s, both_feet=both_feet)
        else:
            for name, column in parameters(values).items():
                found.append((f"{component}_{name}", column.to_numpy(), _parameter_units(str(name), units)))
            if durations_s is not None and not series.index[1]:
                found.append(("cycle_time_s", durations_s, "s"))
        times = series.times.mean(axis=1)
        for name, each, units in found:
            each = each.reshape(len(values), -1)
            if (known := np.isfinite(each[:, 0])).any():
                line = line_of(times[known] if in_order or time_units == "s" else None, each[known], fewest)
                yield Measured(name, line, units, time_units, side, variant == "aerial", is_force and units != "s")


def _is_own(parameter: str) -> bool:
    """False for force's strides on a further plate, which are much the same strides again."""
    return "_plate_" not in parameter


def of_strides(trends: xr.Dataset, fewest: int, *, of_force: bool) -> Iterator[Measured]:
    """A `mars` artifact's series. Force's contact times are those of its cycles, where both feet count."""
    times, time_units = trends["time"].values, trends["time"].units
    parameters, units = trends["parameter"].values.tolist(), trends["unit"].values.tolist()
    for parameter, unit, values in zip(parameters, units, trends["value"].values, strict=True):
        if of_force and (parameter == "stance_time" or not _is_own(parameter)):
            continue
        if (known := np.isfinite(values)).any():
            name, ending = _STRIDE_NAMES.get(parameter, parameter), _ENDINGS.get(unit, "")
            line = line_of(times[known], values[known, None], fewest)
            yield Measured(name.removesuffix(ending) + ending, line, unit, time_units)


def of_exponents(exponents: pd.DataFrame, *, of_force: bool) -> Iterator[tuple[str, str, Measured]]:
    """The subject, condition and value of each exponent that has no flag."""
    for row in exponents[exponents["flag"].isna() & exponents["alpha"].notna()].itertuples():
        if _is_own(row.parameter) or not of_force:
            name = f"{row.parameter}_{row.estimator}{'' if row.series == 'raw' else '_residual'}"
            yield row.subject, row.condition, Measured(name, line_of(None, np.array([[row.alpha]])))
