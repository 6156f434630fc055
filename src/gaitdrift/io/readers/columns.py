"""What a column holds, going by its name: labels, time, and the axes of force plates and accelerometers."""

import re
from collections.abc import Collection

import numpy as np

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.formats.cells import is_clock, is_missing, is_number, without_unit
from gaitdrift.io.formats.table import Table
from gaitdrift.io.formats.visual3d import clocks_of
from gaitdrift.io.readers.names import ACCELERATION_G, FORCE_N, FORCE_N_PER_KG, key_of, unit_of, words_of
from gaitdrift.options.settings import ReadOptions

SPEED = {"speed", "speedms", "velocity", "vel", "veldpr", "gaitspeed", "beltspeed", "treadmillspeed", "gpsspeed"}
COUNTERS = {"frame", "frames", "framenumber", "sample", "samples", "samplenumber", "index", "packetcounter"}
# In order of preference.
_TIME = [
    {"time", "times", "t", "abstime", "elapsedtime", "elapsed", "secondselapsed", "seconds", "sec", "timeseconds"},
    {"zeit", "temps", "tiempo", "tempo", "tijd", "timems", "ms", "millis", "milliseconds"},
    {"timestamp", "timestamps", "datetime", "clock", "clocktime", "timeofday", "sampletimefine"},
    COUNTERS,
]
_ANATOMICAL = {
    "vertical": {"vertical", "vert", "v", "vt", "up", "is", "si"},
    "anteroposterior": {"anteroposterior", "ap", "pa", "forward", "fwd", "foreaft"},
    "mediolateral": {"mediolateral", "ml", "lateral", "sideways", "side"},
}
_AXIS_WORDS = {word: axis for axis, words in _ANATOMICAL.items() for word in words} | {each: each for each in "xyz"}
_FORCE_WORDS = {"f", "for", "force", "forces", "grf", "kraft"}
_ACCELERATION_WORDS = {"a", "acc", "accl", "accel", "acceleration", "accelerometer"}
_FILLER = {"ground", "reaction", "plate", "platform", "fp", "forceplate", "belt", "foot", "axis"}
_OTHER_SIGNALS = {
    "copy",
    "cop",
    "moment",
    "torque",
    "gyr",
    "gyro",
    "mag",
    "free",
    "user",
    "linear",
    "pos",
    "angle",
    "position",
    "vel",
    "velocity",
    "speed",
}
_SIDES = {"l": "left", "r": "right", "lt": "left", "rt": "right"}
_CENTRE_WORDS = {"cop", "c", "p", "center", "centre", "of", "pressure"}
_KISTLER_SHEAR = ("12", "34", "14", "23")

Axes = dict[str, list[int]]  # for each axis or component, the columns whose sum it is


def side_in(name: str) -> str:
    """`left` or `right`, if a name says one of them."""
    sides = {_SIDES.get(word, word) for word in words_of(name)} & {"left", "right"}
    return sides.pop() if len(sides) == 1 else ""


def holds_numbers(table: Table, column: int) -> bool:
    cells = [cell for cell in table.first_cells(column)[:50] if not is_missing(cell)]
    if 2 * sum(map(is_number, cells)) > len(cells):
        return True
    unit = table.unit(column)
    return bool(unit) and 2 * sum(is_number(without_unit(cell, unit)) for cell in cells) > len(cells)


def _looks_like_seconds(table: Table, column: int) -> bool:
    """Whether a column without a name rises in small, even steps, as no signal does."""
    cells = table.first_cells(column)
    try:
        steps = np.diff([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return False
    usual = np.median(steps) if steps.size > 9 else 0
    return bool(0 < usual <= 0.05 and np.mean(np.abs(steps / usual - 1) < 0.35) > 0.95)


def time_column(table: Table, declared: str | int | None = None, taken: Collection[int] = ()) -> int | None:
    """The column of times or frames, if there is one."""
    if declared is not None:
        return None if declared == "none" else table.find(declared, "columns.time")
    if table.trials and not table.hints.header_words:  # Visual3D's, and not opened for its curves
        return next(iter(clocks_of(table, taken).values()), None)
    named = [column for keys in _TIME for column in table.named(keys)]
    others = [column for column in range(min(len(table.names), 4)) if table.holds_clock(column)]
    others += [column for column, name in enumerate(table.names[:3]) if words_of(name)[:1] in (["time"], ["timestamp"])]
    others += [column for column, name in enumerate(table.names) if "timestamp" in key_of(name)]
    counters = table.named(_TIME[-1])
    for column in sorted([*named, *others], key=counters.__contains__):
        if column not in taken and any(is_number(cell) or is_clock(cell) for cell in table.first_cells(column)):
            return column
    return 0 if not table.has_header and 0 not in taken and _looks_like_seconds(table, 0) else None


def _axis_and_rest(name: str, signal_words: set[str]) -> tuple[str, bool, list[str]]:
    """The axis in a name, whether the name says what the signal is, and the other words."""
    for words in (re.findall(r"[^\W\d_]+|\d+", name.casefold()), words_of(name)):
        axes, named, rest = [], False, []
        for word in words:
            joined = [word[len(start) :] for start in signal_words if word.startswith(start) and word != "av"]
            joined += [word[: -len(end)] for end in signal_words if word.endswith(end) and len(end) > 1]
            if word in signal_words:
                named = True
            elif word in _AXIS_WORDS:
                axes.append(word)
            elif axis := next((each for each in joined if each in _AXIS_WORDS), None):
                axes.append(axis)
                named = True
            elif word in ("vx", "vy", "vz") and named:  # OpenSim's force vector
                axes.append(word[1])
            elif word not in _FILLER:
                rest.append(word)
        if axes:
            # In `Fz (vertical)` or `left_side_z`, the letter is the axis.
            return _AXIS_WORDS[min(axes, key=lambda axis: axis not in "xyz")], named, rest
    return "", named, rest


def _sensors(table: Table, signal_words: set[str], units: Collection[str], strictly: bool) -> dict[str, dict[str, int]]:
    sure: dict[str, dict[str, int]] = {}
    unsure: dict[str, dict[str, int]] = {}
    lone: dict[str, dict[str, int]] = {}
    for column, stem in enumerate(table.stems):
        unit = table.unit(column)
        axis, named, rest = _axis_and_rest(stem, signal_words)
        _, device_named, device = _axis_and_rest(table.device(column), signal_words)
        if (unit_of(unit) and unit not in (*units, "V", "mV")) or _OTHER_SIGNALS & {*rest, *device}:
            continue
        label = " ".join(_SIDES.get(word, word) for word in [*device, *rest])
        if not axis and named and (not rest or label.isdecimal() or label in _SIDES.values()):
            lone[label] = {"vertical": column}  # a bare `Force`; beside axes it would be their resultant
        if axis and (named or device_named or unit in units or not rest or rest in (["left"], ["right"])):
            sensors = sure if named or device_named or unit in units else unsure
            while axis in sensors.get(label, {}):  # Fx, Fy, Fz, and again Fx, Fy, Fz
                label += "+"
            sensors.setdefault(label, {})[axis] = column
    lone = lone if len(lone) < 5 else {}  # f1, f2, f3, ... are a curve's samples
    return sure or (lone if strictly else unsure or lone)


def _without_corners(sensors: dict[str, dict[str, int]]) -> dict[str, Axes]:
    """Kistler's Fx12, Fx34, Fy14, Fy23 and Fz1 to Fz4 are one plate, whose totals may be there as well."""
    plates = {label: {axis: [column] for axis, column in axes.items()} for label, axes in sensors.items()}
    for found in filter(None, (re.fullmatch(r"(.*?)12(\+*)", label) for label in sensors)):
        parts = [found[1] + part + found[2] for part in (*_KISTLER_SHEAR, *"1234")]
        if set(parts) <= plates.keys():
            whole: Axes = {}
            for axis, columns in (item for part in parts for item in plates.pop(part).items()):
                whole.setdefault(axis, []).extend(columns)
            label = found[1].strip() + found[2]
            plates[label] = whole | plates.get(label, {})
    return plates


def pressure_centres(table: Table) -> dict[int, int]:
    """For each column of force, that of the centre of pressure along the same axis of the same plate."""
    forces: dict[tuple[str, ...], int] = {}
    centres: dict[tuple[str, ...], int] = {}
    for column, stem in enumerate(table.stems):
        name = f"{table.device(column)} {stem}"
        axis, named, rest = _axis_and_rest(name, _CENTRE_WORDS)
        is_force = not named and _axis_and_rest(name, _FORCE_WORDS)[1]
        if is_force:
            axis, _, rest = _axis_and_rest(name, _FORCE_WORDS)
        if axis and (named or is_force):
            place = axis, *(word for word in rest if word not in _FORCE_WORDS)
            (forces if is_force else centres).setdefault(place, column)
    return {column: centres[place] for place, column in forces.items() if place in centres}


def force_plates(table: Table, *, strictly: bool = False) -> dict[str, Axes]:
    """Each plate's columns, by axis (x, y, z, or anatomical). With `strictly`, a bare x is no force."""
    plates = _without_corners(_sensors(table, _FORCE_WORDS, [*FORCE_N, *FORCE_N_PER_KG], strictly))
    if len(plates) > 1:
        plates = {label: axes for label, axes in plates.items() if not {"combined", "total", "sum"} & {*label.split()}}
    if all(label.isdecimal() or label in ("left", "right") for label in plates):
        return plates
    return {str(number): axes for number, axes in enumerate(plates.values(), 1)}


def accelerometers(table: Table, *, strictly: bool = False) -> dict[str, dict[str, int]]:
    """Each accelerometer's columns, by axis."""
    return _sensors(table, _ACCELERATION_WORDS, ACCELERATION_G, strictly)


def declared_unit(table: Table, column: int, options: ReadOptions, quantity: str, known: Collection[str]) -> str:
    """The unit that the study file or the file gives a column, or "". If both do, they must agree."""
    option, written, in_file = table.option(f"units.{quantity}"), getattr(options.units, quantity), table.unit(column)
    declared = unit_of(written or "")
    if written and declared not in known:
        raise InputError(f'{option}: "{written}" is not a unit of {quantity}. {did_you_mean(written, known)}')
    if declared and in_file in known and declared != in_file:
        raise table.fault(
            f"{table.title(column)} is in {in_file}, but {option} says {declared}. Correct or remove that option."
        )
    if not declared and in_file and in_file not in known:
        cure = f"Choose another column or, if the label is wrong, set {option} to one of {', '.join(known)}."
        raise table.fault(f"{table.title(column)} is in {in_file}, which is no unit of {quantity}. {cure}")
    return declared or in_file


def refuse_unknown_roles(table: Table, roles: Collection[str], known: Collection[str], kind: str) -> None:
    for role in roles:
        if role not in known:
            raise InputError(
                f"{table.option(f'columns.{role}')}: {kind} has no such column. {did_you_mean(role, known)}"
            )
