"""An accelerometer recording from a table: its axes, units and speed."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, true_runs
from gaitdrift.io.formats.table import Table
from gaitdrift.io.formats.wearables import LoggerTable
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.io.readers import columns as named
from gaitdrift.io.readers.flaws import bridge, mend
from gaitdrift.io.readers.names import ACCELERATION_G, FASTEST_M_S, SPEED_M_S
from gaitdrift.io.readers.sampled import RATE_TOLERANCE, read_signals
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

AXES = ("vertical", "mediolateral", "anteroposterior")
_WINDOW_S = 4.0
_MOVING = 0.05  # SD of the acceleration, as a fraction of gravity
_CLEAR = 0.25  # correlation from step to step; off the midline, as on a hip, both level axes are near zero
_STEP_S = (0.22, 0.9)
_FACTORS = list(ACCELERATION_G.values())
_LONGEST_SPEED_GAP_S = 2.0  # satellites give a speed once a second


def _windows(values: Array, rate_hz: float) -> tuple[Array, bool]:
    """(axis, window, sample): the stretches in which the wearer moves, or all if there are none; and which it is."""
    starts, stops = true_runs(np.isfinite(values.sum(axis=0)))
    length = max(min(round(_WINDOW_S * rate_hz), (stops - starts).max(initial=0)), 1)
    firsts = [first for a, b in zip(starts, stops, strict=True) for first in range(a, b - length + 1, length)]
    windows = values[:, np.array(firsts, dtype=int)[:, None] + np.arange(length)]
    moving = np.linalg.norm(windows.std(axis=2), axis=0) > _MOVING * np.linalg.norm(windows.mean(axis=2), axis=0)
    return (windows[:, moving], True) if moving.sum() > 1 else (windows, False)


def _step_symmetry(windows: Array, vertical: int, rate_hz: float) -> Array:
    """Each axis's correlation with itself one step later. Sideways motion changes sign from step to step."""
    centred = windows[:, :: 1 + windows.shape[1] // 200]
    centred = centred - centred.mean(axis=2, keepdims=True)
    size = 2 * centred.shape[2]
    spectrum = np.abs(np.fft.rfft(centred, size)) ** 2
    frequency_hz = np.fft.rfftfreq(size, 1 / rate_hz)
    spectrum[..., frequency_hz > 5] = 0  # impacts ring alike on all axes
    stepping = (frequency_hz > 1 / _STEP_S[1]) & (frequency_hz < 1 / _STEP_S[0])
    if not stepping.any():
        return np.zeros(len(windows))
    step_hz = frequency_hz[stepping][spectrum[vertical][:, stepping].argmax(axis=1)]
    at_one_step = (spectrum * np.cos(2 * np.pi * frequency_hz / step_hz[:, None])).sum(axis=2)
    symmetry = at_one_step / np.maximum(spectrum.sum(axis=2), 1e-30)
    steady = symmetry[vertical] >= 0.8 * symmetry[vertical].max()  # gait, and not sitting down or turning
    return np.median(symmetry[:, steady], axis=1) if symmetry[vertical].max() > 0.5 else np.zeros(len(windows))


def usual_scale(gravity: float) -> int | None:
    """The counts a g, if gravity reads about a power of two, as it does in a sensor's raw counts."""
    power = np.log2(max(gravity, 1))
    return 2 ** round(power) if power > 4.5 and abs(power - round(power)) < 0.2 else None


def gravity_triad(table: Table, columns: list[int]) -> list[int]:
    """The first three neighbouring columns that hold gravity, in a known unit or else in counts; or none."""
    values = table.numbers(columns)
    counts_up = (np.diff(values) > 0).sum(axis=1) > 0.95 * values.shape[1]
    columns = [column for column, is_counter in zip(columns, counts_up, strict=True) if not is_counter]
    values = values[~counts_up, :: 1 + values.shape[1] // 20_000]
    in_counts = []
    for first in sorted(range(len(columns) - 2), key=lambda first: first % 3 > 0):  # sensors come in threes
        triad = values[first : first + 3, np.isfinite(values[first : first + 3]).all(axis=0)]
        if not triad.size or not np.ptp(triad, axis=1).all():
            continue
        # Running swings the resultant from nothing to several g, and turning the sensor over shrinks the mean.
        resultant, mean = np.median(np.linalg.norm(triad, axis=0)), np.linalg.norm(triad.mean(axis=1))
        if mean > 0.2 * resultant and first % 3 == 0 and (triad == np.rint(triad)).all() and usual_scale(float(mean)):
            return columns[first : first + 3]
        if mean > 0.2 * resultant and any(0.8 < size * each < 1.2 for size in (resultant, mean) for each in _FACTORS):
            return columns[first : first + 3]
        if mean > 0.5 * resultant and (triad == np.rint(triad)).all():
            in_counts.append(columns[first : first + 3])
    return in_counts[0] if in_counts else []


def _sensor(table: Table, options: ReadOptions) -> dict[str, int]:
    sensors = named.accelerometers(table)
    if len(sensors) == 1:
        return next(iter(sensors.values()))
    time = named.time_column(table, options.columns.get("time"))
    rest = [column for column in range(len(table.names)) if column != time and named.holds_numbers(table, column)]
    if not sensors and (len(rest) == 1 or (len(rest) == 3 and not table.has_header)):
        return dict(zip("xyz", rest, strict=False))
    if not table.has_header and (triad := gravity_triad(table, rest)):
        table.note(f"Took columns {triad[0] + 1} to {triad[2] + 1} as the accelerometer, since they hold gravity.")
        return dict(zip("xyz", triad, strict=True))
    cause = f"several sensors ({listed(list(sensors))})" if sensors else "no column is named like an acceleration"
    raise table.fault(f"{cause}. {table.contents()} Set {table.option('columns.vertical')} and the other axes.")


def _oriented(table: Table, sensor: list[int], windows: Array, gravity: Array, rate_hz: float) -> dict[str, int]:
    vertical = int(gravity.argmax())
    axes = {"vertical": sensor[vertical]}
    if len(sensor) > 1:
        symmetry = _step_symmetry(windows, vertical, rate_hz)
        others = sorted(set(range(len(sensor))) - {vertical}, key=lambda axis: symmetry[axis])
        if len(others) == 2 and symmetry[others[0]] < -_CLEAR and symmetry[others[1]] > _CLEAR:
            axes |= {"mediolateral": sensor[others[0]], "anteroposterior": sensor[others[1]]}
        else:
            table.note("The steps do not show which axis points sideways, so only the vertical is used. Set `columns`.")
    roles = ", ".join(f"{table.title(column)} as {axis}" for axis, column in axes.items())
    table.note(f"Took {roles}, judging by gravity and the steps.")
    return axes


def _units_of(gravity: float, moving: bool) -> list[str]:
    """The units in which this is gravity. A sensor that is turned over in the hand averages to less."""
    least, most = (0.7, 1.3) if moving else (0.3, 2.5)
    return [unit for unit, factor in ACCELERATION_G.items() if least < gravity * factor < most]


def _to_g(table: Table, vertical: int, gravity: float, moving: bool, options: ReadOptions) -> float:
    """The factor to g. Over a few seconds, any wearer's mean acceleration is gravity."""
    if options.scale:
        if "g" not in _units_of(gravity / options.scale, moving):
            cause = f"gravity reads {gravity:.4g}, but {table.option('scale')} says {options.scale:g} counts per g"
            raise table.fault(f"{cause}. Correct that option, or remove it.")
        return 1 / options.scale
    unit = named.declared_unit(table, vertical, options, "acceleration", ACCELERATION_G)
    fitting = _units_of(gravity, moving or (not unit and gravity > 30))  # raw counts may be of any size
    if unit and unit not in fitting and fitting:
        cause = f"{table.title(vertical)} is said to be in {unit}, but gravity reads {gravity:.3g}, as in {fitting[0]}"
        raise table.fault(f"{cause}. Correct the column's unit, or {table.option('units.acceleration')}.")
    if unit in _units_of(gravity, moving=False) and not fitting:
        table.note(f"The mean acceleration is {gravity:.3g} {unit}. On the trunk it would be 1 g: check the sensor.")
        return ACCELERATION_G[unit]
    if not fitting:
        cause = f"the mean acceleration is {gravity:.3g}, which is gravity in none of {', '.join(ACCELERATION_G)}"
        cure = f"If these are raw counts, take off any offset and set {table.option('scale')} to the counts per g"
        if scale := usual_scale(gravity):
            cure += f", probably {scale}"
        raise table.fault(f"{cause}. {cure}. Otherwise check the columns: the signal must include gravity.")
    if not unit and fitting[0] != "g":
        table.note(f"Gravity reads {gravity:.3g}, so the acceleration was taken to be in {fitting[0]}.")
    if not unit:
        table.taken_units["acceleration"] = fitting[0]
    return ACCELERATION_G[fitting[0]]


def _speed_m_s(table: Table, column: int, speed: Array, rate_hz: float, options: ReadOptions) -> Array | None:
    if not np.nan_to_num(speed).any():
        table.note(f"{table.title(column)} holds no speed, and was not used.")
        return None
    unit = named.declared_unit(table, column, options, "speed", SPEED_M_S)
    speed_m_s = speed * SPEED_M_S[unit or "m/s"]
    if (fast := np.nanpercentile(speed_m_s, 95)) > FASTEST_M_S:
        raise table.fault(f"{table.title(column)} reaches {fast:.3g} m/s. Set {table.option('units.speed')}.")
    if not unit:
        table.taken_units["speed"] = "m/s"
        table.note(f"{table.title(column)} has no unit, and was taken to be in m/s. If not, set `units.speed`.")
    speed_m_s[speed_m_s < 0] = np.nan  # receivers write -1 without a fix
    bridge(speed_m_s, int(_LONGEST_SPEED_GAP_S * rate_hz))
    return speed_m_s


def read_accelerometer(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, int]]:
    """The recording in g, with gravity, tilt and sign as the sensor read them; and the columns that it came from."""
    named.refuse_unknown_roles(table, options.columns, [*AXES, "speed", "time"], "an accelerometer recording")
    wanted = {role: each for role, each in options.columns.items() if role != "time" and each != "none"}
    roles = dict(zip(wanted, table.find_all({f"columns.{k}": v for k, v in wanted.items()}).values(), strict=True))
    if "speed" not in options.columns and not options.speed_m_s:
        roles |= table.first_named({"speed": named.SPEED})
    axes = {axis: roles[axis] for axis in AXES if axis in roles}
    if axes and "vertical" not in axes:
        raise table.fault(f"{table.option('columns')} names an axis, but not the vertical one. Add it.")
    if axes:
        siblings = [each for each in named.accelerometers(table).values() if axes["vertical"] in each.values()]
        sensor = sorted({column for each in (axes, *siblings) for column in each.values()})
    else:
        found = _sensor(table, options)
        sensor = list(found.values())
        axes = {axis: found[axis] for axis in AXES if axis in found and "vertical" in found}
    if isinstance(table, LoggerTable) and np.isclose(options.sampling_rate_hz or 0, table.nominal_hz, RATE_TOLERANCE):
        options = options.replaced(sampling_rate_hz=None)  # the study gives the rate that was set, not the real one
    signals = read_signals(table, [*sensor, *([roles["speed"]] if "speed" in roles else [])], options)
    data, rate_hz = dict(zip(sensor, signals.values, strict=False)), signals.rate_hz
    if len(sensor) == 3:  # a device writes zeros until its first sample
        signals.values[:3, : signals.values[:3].any(axis=0).argmax()] = np.nan
    sensor = [column for column in sensor if np.isfinite(data[column]).any()]
    windows, moving = _windows(np.array([data[column] for column in sensor or data]), rate_hz)
    if not windows.size or any(column not in sensor for column in axes.values()):
        raise table.fault("an axis holds no numbers. Export it again, or name only the axes that were recorded.")
    gravity = np.median(np.abs(windows.mean(axis=2)), axis=1)
    strength = float(np.median(np.linalg.norm(windows.mean(axis=2), axis=0)))
    axes = axes or _oriented(table, sensor, windows, gravity, rate_hz)
    if gravity[sensor.index(axes["vertical"])] < 0.6 * gravity.max():
        cause = f"{table.title(axes['vertical'])} is not the vertical axis: gravity is on"
        cause += f" {table.title(sensor[gravity.argmax()])}"
        if moving and _units_of(strength / (options.scale or 1), moving):
            raise table.fault(f"{cause}. Set {table.option('columns.vertical')} and the other axes.")
        table.note(f"{cause}, though there is too little gait to be sure.")
    factor = _to_g(table, axes["vertical"], strength, moving, options)
    mend(table, list(axes.values()), [data[column] for column in axes.values()], rate_hz, options.max_gap_s)
    acceleration_g = np.array([data[column] for column in axes.values()]) * factor
    speed = _speed_m_s(table, roles["speed"], signals.values[-1], rate_hz, options) if "speed" in roles else None
    recording = acceleration_dataset(acceleration_g, list(axes), rate_hz, speed)
    return recording, axes if speed is None else axes | {"speed": roles["speed"]}
