"""A force recording from a table: its units, its signs, and where on the plate the foot is."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import text_variable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.forms import COMPONENTS, force_dataset, with_centres
from gaitdrift.io.readers.belts import joined_belts
from gaitdrift.io.readers.columns import (
    Axes,
    declared_unit,
    force_plates,
    pressure_centres,
    refuse_unknown_roles,
    side_in,
)
from gaitdrift.io.readers.flaws import mark_dropouts, mend
from gaitdrift.io.readers.names import FORCE_N, FORCE_N_PER_KG, LENGTH_M
from gaitdrift.io.readers.plates import (
    CLEAR_BRAKING,
    Plates,
    declared_plates,
    found_plates,
    loose_plates,
    loose_signals,
    summed,
)
from gaitdrift.io.readers.plausibility import (
    check_vertical,
    has_steps,
    is_empty,
    note_fore_aft,
    note_rate_and_unit,
    note_sums,
)
from gaitdrift.io.readers.sampled import read_signals
from gaitdrift.options.settings import ReadOptions
from gaitdrift.signals.floor import braking_first, load_sign
from gaitdrift.signals.levels import span

_LIGHTEST_STEP_N = 50.0
_HEAVIEST_STEP_N = 15_000.0
_WIDEST_PLATE_M = 5.0  # a centre of pressure that moves by more, and has no unit, is in mm


def _newtons(
    table: Table, plates: dict[str, Axes], data: Mapping[int, Array], options: ReadOptions
) -> dict[int, float]:
    """Each column's factor to newtons. A horizontal force without a unit has that of the vertical one."""
    known, option = [*FORCE_N, *FORCE_N_PER_KG], table.option("units.force")
    vertical = max((c for axes in plates.values() for c in axes["vertical"]), key=lambda column: span(data[column]))
    series, load = data[vertical], span(data[vertical])
    is_steps = has_steps(series)
    unit = declared_unit(table, vertical, options, "force", known)
    if not unit and is_steps and load < _LIGHTEST_STEP_N:
        cause = f"{table.title(vertical)} spans only {load:.3g}, so it is in kN or body weights, or is not vertical"
        raise table.fault(f"{cause}. Set {option} to kN or BW, or choose another column.")
    if not unit:
        table.taken_units["force"] = "N"
    factors = {}
    for axes in plates.values():
        of_plate = declared_unit(table, axes["vertical"][0], options, "force", known) or unit or "N"
        for column in (column for name in COMPONENTS for column in axes.get(name, [])):
            own = declared_unit(table, column, options, "force", known) or of_plate
            if own in FORCE_N_PER_KG and not options.mass_kg:
                raise table.fault(f"{table.title(column)} is in {own}. Set {table.option('mass_kg')} for this subject.")
            factors[column] = FORCE_N.get(own) or FORCE_N_PER_KG[own] * (options.mass_kg or 0)
    load_n = load * factors[vertical]
    if load_n > _HEAVIEST_STEP_N or (is_steps and load_n < _LIGHTEST_STEP_N):
        cause = f"read in {unit or 'N'}, {table.title(vertical)} spans {load_n:.3g} N, unlike any step"
        raise table.fault(f"{cause}. Check the column, {option} and missing_values.")
    return factors


def _check_largest(table: Table, plate: str, vertical: int, others: set[int], data: Mapping[int, Array]) -> None:
    comparable = [column for column in others if table.unit(column) == table.unit(vertical)]
    likely = max(comparable, key=lambda column: span(data[column]), default=vertical)
    if span(data[likely]) > 2 * span(data[vertical]) and has_steps(data[likely]):
        raise table.fault(
            f"{table.title(vertical)} is not the vertical axis: it spans {span(data[vertical]):.3g}, and "
            f"{table.title(likely)} spans {span(data[likely]):.3g}. Set {table.option(f'plates.{plate}.vertical')}."
        )


def _check_declared(
    table: Table, plate: str, axes: Axes, others: set[int], data: Mapping[int, Array], rate_hz: float
) -> None:
    """Hold a plate of the study file against the `others` of its columns, named in the study file or not."""
    vertical, fore_aft = axes["vertical"], axes.get("anteroposterior", [])
    if len(vertical) == 1 and not is_empty(data[vertical[0]]):
        _check_largest(table, plate, vertical[0], others, data)
    # Whoever names a weak force as vertical has settled what an empty column beside it leaves open.
    check_vertical(table, plate, vertical, [each for each in others if not is_empty(data[each])], data, rate_hz)
    if len(vertical) == len(fore_aft) == 1 and has_steps(load := data[vertical[0]]):
        note_fore_aft(table, plate, load_sign(load, rate_hz) * load, fore_aft[0], others, data, rate_hz)


def _columns_of(axes: Axes) -> set[int]:
    return {column for columns in axes.values() for column in columns}


def _read(table: Table, columns: set[int], options: ReadOptions) -> tuple[dict[int, Array], float]:
    """The columns, with their centres of pressure where those can be read."""
    centres = {centre for column, centre in pressure_centres(table).items() if column in columns}
    wanted = sorted(columns | centres)
    try:
        signals = read_signals(table, wanted, options)
    except InputError:
        if not centres:
            raise
        signals = read_signals(table, wanted := sorted(columns), options)
    return dict(zip(wanted, signals.values, strict=True)), signals.rate_hz


def _plates(table: Table, options: ReadOptions) -> tuple[Plates, dict[int, Array], float]:
    """The plates, their columns' values and the rate."""
    named = {plate: axes for plate, axes in force_plates(table).items() if axes.keys() & {*"xyz", "vertical"}}
    if options.plates:
        plates = declared_plates(table, options.plates)
        siblings = {
            (plate, vertical): set().union(
                *(_columns_of(each) for each in (axes, *named.values()) if vertical in _columns_of(each))
            )
            for plate, axes in plates.columns.items()
            for vertical in axes["vertical"]
        }
        data, rate_hz = _read(table, set().union(*siblings.values()), options)
        for plate, axes in plates.columns.items():
            others = set().union(*(siblings[plate, each] for each in axes["vertical"]))
            _check_declared(table, plate, axes, others - {*axes["vertical"], *axes.get("cop_right", [])}, data, rate_hz)
        return plates, data, rate_hz
    columns = set().union(*map(_columns_of, named.values())) or set(loose_signals(table, options))
    data, rate_hz = _read(table, columns, options)
    if any(len(axes) > 1 for axes in named.values()) and not any(span(data[column]) for column in columns):
        held = f"{data[min(columns)].size / rate_hz:.3g} s without any contact"
        cure = f"Export a trial with steps in it, or set {table.option('plates')}."
        raise table.fault(f"{held}, which is too short or too empty to tell the vertical axis from the forces. {cure}")
    named = named or loose_plates(table, {column: data[column] for column in sorted(columns)})
    return found_plates(table, named, data, rate_hz), data, rate_hz


def braking_signs(signal: xr.Dataset) -> list[int]:
    """The sign of each plate's fore-aft force while it brakes, or 0 where that does not show."""
    if "anteroposterior" not in signal.component:
        return [0] * signal.sizes["plate"]
    pairs_n = signal.force.sel(component=["vertical", "anteroposterior"]).values
    shares = [
        braking_first(load_n, shear_n, signal.sampling_rate_hz) if span(load_n) > _LIGHTEST_STEP_N else 0
        for load_n, shear_n in pairs_n
    ]
    return [-int(np.sign(share)) if abs(share) > CLEAR_BRAKING else 0 for share in shares]


def _centre_m(
    table: Table, axes: Axes, data: Mapping[int, Array], signs: Mapping[int, int], braking: int
) -> Array | None:
    """The centre of pressure, growing to the subject's right. That is forward × up, if x, y and z are right-handed."""
    if "cop_right" in axes:
        column, rightward = axes["cop_right"][0], signs[axes["cop_right"][0]]
    else:
        letters = {columns[0]: axis for each in force_plates(table).values() for axis, columns in each.items()}
        own = [axes[name][0] for name in COMPONENTS if len(axes.get(name, [])) == 1]
        order = "".join(letters.get(each, "?") for each in own)
        if (
            sorted(order) != list("xyz")
            or not braking
            or (column := pressure_centres(table).get(own[2], -1)) not in data
        ):
            return None
        rightward = (1 if order in "xyzxy" else -1) * signs[own[1]] * signs[own[0]] * -braking
    centre = data[column][np.isfinite(data[column])]
    if not centre.size:
        return None
    is_large = max(np.abs(np.percentile(centre, [10, 90]))) > _WIDEST_PLATE_M
    return rightward * data[column] * LENGTH_M.get(table.unit(column), 0.001 if is_large else 1.0)


def _turn(table: Table, signal: xr.Dataset, brakings: list[int], upturned: list[bool], usual: int | None) -> None:
    """Give braking one sign on all plates and, through `usual`, in all recordings."""
    horizontal = signal.component.values != "vertical"
    # A plate that reports the foot's push on it has all three axes the other way round.
    own = [-abs(sign) if turned else sign for sign, turned in zip(brakings, upturned, strict=True)]
    usual = usual or (1 if sum(own) > 0 else -1)
    for plate, plate_n, sign, meant in zip(signal.plate.values, signal.force.values, brakings, own, strict=True):
        if sign == -usual:
            plate_n[horizontal] *= -1
            like = "with the vertical one" if meant == usual else "to agree with the rest of the dataset"
            said = "positive" if sign > 0 else "negative"
            table.note(
                f"Plate {plate}: braking is {said} here, so both horizontal forces had their sign changed {like}."
            )


def read_force(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, dict[str, Any]]]:
    """The recording in newtons with load positive, and its plates as the option `plates` would give them."""
    refuse_unknown_roles(table, options.columns, ["time"], "a force recording (see `plates`)")
    if options.belts:
        table, options = joined_belts(table, options), options.replaced(columns={"time": "none"})
    plates, data, rate_hz = _plates(table, options)
    signs = {column: -1 if column in plates.flipped else 1 for column in data}
    verticals = [column for axes in plates.columns.values() for column in axes["vertical"]]
    factors = _newtons(table, plates.columns, data, options)
    spans = {column: span(data[column]) for column in verticals}
    busiest = max(verticals, key=spans.__getitem__)
    own_signs = {each: load_sign(data[each], rate_hz) for each in verticals if spans[each] >= 0.1 * spans[busiest]}
    for column in verticals:
        if column not in plates.flipped and own_signs.get(column, own_signs[busiest]) < 0:
            signs[column] = -1
            table.note(f"{table.title(column)} is negative under load, so its sign was changed.")
        if column in plates.flipped and own_signs.get(column, 0) > 0 and has_steps(data[column]):
            cause = f"{table.title(column)} is positive under load, but {table.option('plates')} changes its sign"
            raise table.fault(f"{cause}. Remove the minus.")
        if signs[column] > 0:
            mark_dropouts(table, column, data[column])
    mend(table, list(factors), [data[column] for column in factors], rate_hz, options.max_gap_s)
    components = [name for name in COMPONENTS if any(name in axes for axes in plates.columns.values())]
    force_n = np.full((len(plates.columns), len(components), data[busiest].size), np.nan)
    for column, factor in factors.items():
        data[column] *= signs[column] * factor
    for plate_n, axes in zip(force_n, plates.columns.values(), strict=True):
        for name in set(axes).intersection(components):
            plate_n[components.index(name)] = summed(axes[name], data)
    if options.plates:
        note_sums(table, plates.columns, data, rate_hz)
    note_rate_and_unit(table, max(force_n[:, components.index("vertical")], key=span), rate_hz, options)
    signal = force_dataset(force_n, list(plates.columns), components, rate_hz)
    brakings = braking_signs(signal)
    centres_m = [
        _centre_m(table, axes, data, signs, sign) for axes, sign in zip(plates.columns.values(), brakings, strict=True)
    ]
    upturned = [
        signs[axes["vertical"][0]] < 0 and not plates.flipped & _columns_of(axes) for axes in plates.columns.values()
    ]
    _turn(table, signal, brakings, upturned, options.braking_sign)
    sides = [
        side_in(" ".join([plate, *map(table.full_name, axes["vertical"])])) for plate, axes in plates.columns.items()
    ]
    signal = signal.assign_coords(side=text_variable("plate", sides, "the side that the plate is named for"))
    return with_centres(signal, centres_m), plates.references(table)
