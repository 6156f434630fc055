"""A force recording from a table: its plates, axes, units and sign."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, true_runs
from gaitdrift.io.formats.table import Table
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.io.readers.columns import declared_unit, force_plates, holds_numbers, refuse_unknown_roles, time_column
from gaitdrift.io.readers.flaws import mend
from gaitdrift.io.readers.names import FORCE_N, FORCE_N_PER_KG
from gaitdrift.io.readers.sampled import read_signals

Plates = dict[str, dict[str, int]]  # each plate's column for each component

_LIGHTEST_STEP_N = 50.0
_HEAVIEST_STEP_N = 15_000.0


def _load(series: Array) -> float:
    """How far a signal swings, its rarest values aside."""
    finite = series[np.isfinite(series)]
    return float(np.ptp(np.percentile(finite, [0.5, 99.5]))) if finite.size else 0.0


def _is_negative(vertical: Array) -> bool:
    """Whether load points down. Zero is nearer to the unloaded end of the range than to the loaded one."""
    return bool(np.nanpercentile(vertical, [1, 99]).sum() < 0)


def _braking(vertical: Array, horizontal: Array) -> float:
    """How much a horizontal force differs between the halves of stance, as only the fore-aft one does."""
    load = -vertical if _is_negative(vertical) else vertical
    low, high = np.nanpercentile(load, [1, 99.5])
    starts, stops = true_runs(load > low + 0.2 * (high - low))
    total = np.concatenate([[0], np.cumsum(np.nan_to_num(horizontal))])
    half = (stops - starts) // 2
    change = (total[stops] - total[stops - half]) - (total[starts + half] - total[starts])
    return float(np.abs(change).sum())


def _named_plates(table: Table, options: Mapping[str, Any]) -> Plates:
    if plates := force_plates(table):
        return plates
    time = time_column(table, options["columns"].get("time"))
    signals = [column for column in range(len(table.names)) if column != time and holds_numbers(table, column)]
    if len(signals) == 1:
        return {"1": {"vertical": signals[0]}}
    example = f'{table.option("plates")}, as in plates: {{"1": {{vertical: Fz1}}}}'
    raise table.fault(f"no column is named like a force. {table.contents()} Set {example}.")


def _oriented(table: Table, plate: str, axes: dict[str, int], data: Mapping[int, Array]) -> dict[str, int]:
    """Tell which of x, y and z is which from the forces themselves."""
    found = {axis: column for axis, column in axes.items() if axis in COMPONENTS}
    rest = [column for axis, column in axes.items() if axis not in COMPONENTS]
    if "vertical" not in found and rest:
        found["vertical"] = max(rest, key=lambda column: _load(data[column]))
        rest.remove(found["vertical"])
    if "vertical" not in found or not rest or len(found) > 1 or not _load(data[found["vertical"]]):
        return found
    braking = {column: _braking(data[found["vertical"]], data[column]) for column in rest}
    rest.sort(key=braking.__getitem__, reverse=True)
    # With one horizontal force, the yardstick is a fiftieth of the vertical impulse.
    rival = 1.5 * braking[rest[1]] if len(rest) > 1 else 0.04 * np.nansum(np.abs(data[found["vertical"]]))
    if braking[rest[0]] > rival:
        return found | dict(zip(("anteroposterior", "mediolateral"), rest, strict=False))
    table.note(f"Plate {plate}: no force brakes and then propels, so only the vertical one is used. Set `plates`.")
    return found


def _found_plates(table: Table, named: Plates, data: Mapping[int, Array]) -> Plates:
    loads = {plate: max(_load(data[column]) for column in axes.values()) for plate, axes in named.items()}
    plates = {}
    for plate, axes in named.items():
        if loads[plate] < 0.1 * max(loads.values()):
            table.note(f"Plate {plate} is hardly ever loaded, and was left out.")
        elif "vertical" in (found := _oriented(table, plate, axes, data)):
            plates[plate] = found
            if found != axes and len(axes) > 1:
                roles = ", ".join(f"{table.title(column)} as {component}" for component, column in found.items())
                table.note(f"Plate {plate}: took {roles}, going by the forces.")
    if not plates:
        raise table.fault(f"no vertical force. {table.contents()} Set {table.option('plates')}.")
    return plates


def _declared_plates(table: Table, declared: Mapping[str, Any]) -> tuple[Plates, set[int]]:
    """The plates of the study file, and the columns that it marks with a minus sign."""
    references = {f"plates.{plate}.{name}": each for plate, axes in declared.items() for name, each in axes.items()}
    flipped = {option for option, each in references.items() if str(each).startswith("-") and each not in table.names}
    found = table.find_all({key: str(each)[1:] if key in flipped else each for key, each in references.items()})
    plates = {plate: {name: found[f"plates.{plate}.{name}"] for name in axes} for plate, axes in declared.items()}
    return plates, {found[option] for option in flipped}


def _newtons(table: Table, plates: Plates, data: Mapping[int, Array], options: Mapping[str, Any]) -> dict[int, float]:
    """Each column's factor to newtons. A horizontal force without a unit has that of the vertical one."""
    known, option = [*FORCE_N, *FORCE_N_PER_KG], table.option("units.force")
    vertical = max((axes["vertical"] for axes in plates.values()), key=lambda column: _load(data[column]))
    series, load = data[vertical], _load(data[vertical])
    is_steps = _load(np.diff(series)) < 0.9 * load  # and not the noise of an empty plate
    unit = declared_unit(table, vertical, options, "force", known)
    if not unit and is_steps and load < _LIGHTEST_STEP_N:
        cause = f"{table.title(vertical)} spans only {load:.3g}, so it is in kN or body weights, or is not vertical"
        raise table.fault(f"{cause}. Set {option} to kN or BW, or choose another column.")
    if not unit:
        table.taken_units["force"] = "N"
    factors = {}
    for axes in plates.values():
        of_plate = declared_unit(table, axes["vertical"], options, "force", known) or unit or "N"
        for column in axes.values():
            own = declared_unit(table, column, options, "force", known) or of_plate
            if own in FORCE_N_PER_KG and not options.get("mass_kg"):
                raise table.fault(f"{table.title(column)} is in {own}. Set {table.option('mass_kg')} for this subject.")
            factors[column] = FORCE_N.get(own) or FORCE_N_PER_KG[own] * options["mass_kg"]
    load_n = load * factors[vertical]
    if load_n > _HEAVIEST_STEP_N or (is_steps and load_n < _LIGHTEST_STEP_N):
        cause = f"read in {unit or 'N'}, {table.title(vertical)} spans {load_n:.3g} N, which no step does"
        raise table.fault(f"{cause}. Check the column, {option} and missing_values.")
    return factors


def _check_vertical(table: Table, plate: str, vertical: int, others: set[int], data: Mapping[int, Array]) -> None:
    comparable = [column for column in others if table.unit(column) == table.unit(vertical)]
    likely = max(comparable, key=lambda column: _load(data[column]), default=vertical)
    if _load(data[likely]) > 2 * _load(data[vertical]) and _load(np.diff(data[likely])) < 0.9 * _load(data[likely]):
        raise table.fault(
            f"{table.title(vertical)} is not the vertical axis: it spans {_load(data[vertical]):.3g}, and "
            f"{table.title(likely)} spans {_load(data[likely]):.3g}. Set {table.option(f'plates.{plate}.vertical')}."
        )


def read_force(table: Table, options: Mapping[str, Any]) -> tuple[xr.Dataset, Plates]:
    """The recording in newtons with load positive, and the columns that it came from."""
    refuse_unknown_roles(table, options["columns"], ["time"], "a force recording (see `plates`)")
    plates, flipped = _declared_plates(table, options["plates"])
    named = force_plates(table) if plates else _named_plates(table, options)
    siblings = {
        plate: {c for each in (axes, *named.values()) if axes["vertical"] in each.values() for c in each.values()}
        for plate, axes in plates.items()
    }
    columns = sorted(set().union(*(siblings.values() or [set(axes.values()) for axes in named.values()])))
    signals = read_signals(table, columns, options)
    data = dict(zip(columns, signals.values, strict=True))
    for plate, others in siblings.items():
        _check_vertical(table, plate, plates[plate]["vertical"], others, data)
    plates = plates or _found_plates(table, named, data)
    for axes in plates.values():
        if np.isnan(data[axes["vertical"]]).all():
            raise table.fault(f"{table.title(axes['vertical'])} holds no numbers. Export it again, or exclude it.")
    factors = _newtons(table, plates, data, options)
    mend(table, list(factors), [data[column] for column in factors], signals.rate_hz, options["max_gap_s"])
    components = [name for name in COMPONENTS if any(name in axes for axes in plates.values())]
    force_n = np.full((len(plates), len(components), signals.values.shape[1]), np.nan)
    for plate_n, axes in zip(force_n, plates.values(), strict=True):
        for name, column in axes.items():
            series_n = plate_n[components.index(name)]
            np.multiply(data[column], -factors[column] if column in flipped else factors[column], out=series_n)
            if name == "vertical" and column not in flipped and _is_negative(series_n):
                series_n *= -1
                table.note(f"{table.title(column)} is negative under load, so its sign was changed.")
    return force_dataset(force_n, list(plates), components, signals.rate_hz), plates
