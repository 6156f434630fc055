"""Which columns of a table make up each force plate, going by the forces in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.table import Table
from gaitdrift.io.forms import COMPONENTS
from gaitdrift.io.readers.columns import Axes, holds_numbers, side_in, time_column
from gaitdrift.io.readers.names import FORCE_N, FORCE_N_PER_KG
from gaitdrift.io.readers.plausibility import check_vertical
from gaitdrift.options.settings import ReadOptions
from gaitdrift.signals.floor import braking_first, load_sign
from gaitdrift.signals.levels import span
from gaitdrift.signals.sharing import groups_sharing, is_sum

CLEAR_BRAKING = 0.02  # of the load; see `braking_first`
_MOST_UNNAMED = 40
_GAITPDB_COLUMNS = 19  # time, eight sensors a foot, and the left and the right total


@dataclass
class Plates:
    """Each plate's columns for each component, which are summed, and those whose sign is to be changed."""

    columns: dict[str, Axes]
    flipped: set[int] = field(default_factory=set)

    def references(self, table: Table) -> dict[str, dict[str, Any]]:
        """As the option `plates` spells them."""

        def spelt(columns: list[int]) -> Any:
            names = [f"-{table.reference(c)}" if c in self.flipped else table.reference(c) for c in columns]
            return names if len(names) > 1 else names[0]

        return {plate: {name: spelt(each) for name, each in axes.items()} for plate, axes in self.columns.items()}


def declared_plates(table: Table, declared: Mapping[str, Any]) -> Plates:
    references, flipped = {}, set()
    places: dict[str, tuple[str, str]] = {}
    for plate, axes in declared.items():
        for name, given in axes.items():
            for number, each in enumerate(given if isinstance(given, list) else [given], 1):
                option = f"plates.{plate}.{name}" + (f" ({number})" if isinstance(given, list) else "")
                if str(each).startswith("-") and each not in table.names:
                    flipped.add(option)
                places[option], references[option] = (plate, name), str(each)[1:] if option in flipped else each
    found = table.find_all(references)
    columns: dict[str, Axes] = {plate: {} for plate in declared}
    for option, (plate, name) in places.items():
        columns[plate].setdefault(name, []).append(found[option])
    return Plates(columns, {found[option] for option in flipped})


def _unnamed(table: Table) -> Exception:
    example = f'{table.option("plates")}, as in plates: {{"1": {{vertical: Fz1}}}}'
    return table.fault(f"no column is named like a force. {table.contents()} Set {example}.")


def in_force_units(table: Table) -> list[int]:
    return [column for column in range(len(table.names)) if table.unit(column) in (*FORCE_N, *FORCE_N_PER_KG)]


def loose_signals(table: Table, options: ReadOptions) -> list[int]:
    """Where no name has an axis: the columns that may be vertical forces."""
    time = time_column(table, options.columns.get("time"))
    signals = [column for column in range(len(table.names)) if column != time and holds_numbers(table, column)]
    signals = [column for column in signals if column in in_force_units(table)] or signals
    if not 0 < len(signals) <= _MOST_UNNAMED:
        raise _unnamed(table)
    return signals


def _totals(data: Mapping[int, Array]) -> list[int]:
    """The columns that are the sum of a row of others, as an insole's total is of its sensors."""
    columns, few = list(data), np.array([series[:: series.size // 500 + 1] for series in data.values()])
    few = few[:, np.isfinite(few).all(axis=0)]
    means, free, totals = few.mean(axis=1), set(range(len(columns))), []
    runs = [range(first, last) for first in range(len(columns)) for last in range(first + 2, len(columns) + 1)]
    # Longest first, since a few sensors may add up to another by chance.
    for run in sorted(runs, key=len, reverse=True):
        for at in np.flatnonzero(np.abs(means - means[run].sum()) < 0.02 * np.abs(means)):
            if at not in run and free >= {*run, at} and is_sum(few[at], list(few[run])):
                free -= {*run, int(at)}
                totals.append(columns[at])
    return sorted(totals)


def loose_plates(table: Table, data: Mapping[int, Array]) -> dict[str, Axes]:
    """A plate for each total among some sensors, for a lone signal, or for each foot's force."""
    columns = list(data) if len(data) == 1 else _totals(data)
    if not columns and len(data) == 2 and in_force_units(table):
        columns = list(data)
    if not columns:
        raise _unnamed(table)
    labels = [side_in(table.full_name(column)) for column in columns]
    if not table.has_header and len(table.names) == _GAITPDB_COLUMNS and len(columns) == 2:
        labels = ["left", "right"]
        table.note(
            "Its columns are laid out as in PhysioNet's gaitpdb, so the first total was taken as the left foot's."
        )
    if sorted(labels) != ["left", "right"]:
        labels = [str(number + 1) for number in range(len(columns))]
    return {label: {"vertical": [column]} for label, column in zip(labels, columns, strict=True)}


def summed(columns: list[int], data: Mapping[int, Array]) -> Array:
    return data[columns[0]] if len(columns) == 1 else np.sum([data[column] for column in columns], axis=0)


def _roles(
    table: Table, plate: str, axes: Axes, data: Mapping[int, Array], rate_hz: float, like: dict[str, str]
) -> dict[str, str]:
    """The axis of each component. Which of x, y and z is which shows in the forces themselves."""
    force = {axis: summed(columns, data) for axis, columns in axes.items()}
    roles = {axis: axis for axis in axes if axis in COMPONENTS}
    rest = [axis for axis in axes if axis not in COMPONENTS]
    if "vertical" not in roles and rest:
        roles["vertical"] = max(rest, key=lambda axis: span(force[axis]))
        rest.remove(roles["vertical"])
    if "vertical" not in roles or not rest or len(roles) > 1 or not span(vertical := force[roles["vertical"]]):
        return roles
    load = load_sign(vertical, rate_hz) * vertical
    braking = {axis: abs(braking_first(load, force[axis], rate_hz, either_way=True)) for axis in rest}
    if not any(braking.values()) and like.get("vertical") == roles["vertical"] and set(like.values()) <= set(axes):
        return like  # it has no whole contact of its own
    rest.sort(key=braking.__getitem__, reverse=True)
    if braking[rest[0]] > (1.5 * braking[rest[1]] if len(rest) > 1 else 2 * CLEAR_BRAKING):
        return roles | dict(zip(("anteroposterior", "mediolateral"), rest, strict=False))
    table.note(f"Plate {plate}: no force brakes and then propels, so only the vertical one is used. Set `plates`.")
    return roles


def _joined(table: Table, plates: dict[str, Axes], data: Mapping[int, Array], rate_hz: float) -> Plates:
    """One plate for those that share a foot."""
    verticals = {plate: summed(axes["vertical"], data) for plate, axes in plates.items()}
    if len(plates) > 1:
        verticals = {plate: load_sign(each, rate_hz) * each for plate, each in verticals.items()}
    joined = Plates({})
    for group in groups_sharing(verticals, rate_hz):
        totals = [one for one in group if is_sum(verticals[one], [verticals[each] for each in group if each != one])]
        group = totals[:1] or group
        names = [name for name in plates[group[0]] if all(name in plates[each] for each in group)]
        joined.columns["+".join(group)] = {name: [c for each in group for c in plates[each][name]] for name in names}
        if len(group) > 1:
            table.note(f"Plates {' and '.join(group)} carry the same foot, and were summed.")
        if len(group) > 1 and "anteroposterior" in names:  # their axes may face each other
            total = np.sum([verticals[each] for each in group], axis=0)
            shear = [summed(plates[each]["anteroposterior"], data) for each in group]
            signs = [np.sign(braking_first(total, each, rate_hz)) for each in shear]
            for plate in (each for each, sign in zip(group, signs, strict=True) if sign * signs[0] < 0):
                joined.flipped |= {c for name in names if name != "vertical" for c in plates[plate][name]}
    return joined


def found_plates(table: Table, named: dict[str, Axes], data: Mapping[int, Array], rate_hz: float) -> Plates:
    """The plates of a table for which the study file names none."""
    loads = {plate: max(span(summed(each, data)) for each in axes.values()) for plate, axes in named.items()}
    loaded = {plate: axes for plate, axes in named.items() if loads[plate] >= 0.1 * max(loads.values())}
    roles: dict[str, dict[str, str]] = {}
    for plate in sorted(
        loaded, key=lambda plate: -max(np.nan_to_num(summed(each, data)).std() for each in loaded[plate].values())
    ):
        roles[plate] = _roles(table, plate, loaded[plate], data, rate_hz, next(iter(roles.values()), {}))
    plates = {}
    for plate, axes in loaded.items():
        if "vertical" in roles[plate]:
            plates[plate] = {name: axes[axis] for name, axis in roles[plate].items()}
            others = [c for axis, each in axes.items() if axis != roles[plate]["vertical"] for c in each]
            check_vertical(table, plate, plates[plate]["vertical"], others, data, rate_hz)
        if plates.get(plate, axes) != axes and len(axes) > 1:
            taken = (f"{' + '.join(map(table.title, each))} as {name}" for name, each in plates[plate].items())
            table.note(f"Plate {plate}: took {', '.join(taken)}, judging by the forces.")
    if not plates:
        raise table.fault(f"no vertical force. {table.contents()} Set {table.option('plates')}.")
    found, like = _joined(table, plates, data, rate_hz), roles[next(iter(plates))]
    for plate in (plate for plate in named if plate not in loaded):
        # A treadmill's other belt stays, since the next recording may use it.
        if plate in ("left", "right") and set(like.values()) <= set(named[plate]):
            found.columns[plate] = {name: named[plate][axis] for name, axis in like.items()}
        else:
            table.note(f"Plate {plate} is hardly ever loaded, and was left out.")
    found.columns = dict(sorted(found.columns.items(), key=lambda item: _place(list(named), item[0])))
    return found


def _place(labels: list[str], label: str) -> int:
    return labels.index(label if label in labels else label.partition("+")[0])
