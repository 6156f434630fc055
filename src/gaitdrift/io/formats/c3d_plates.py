"""A C3D force plate's force and centre of pressure in the laboratory's axes, for types 1 to 7."""

from dataclasses import dataclass, field

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.c3d_file import C3d
from gaitdrift.io.readers.names import FORCE_N, LENGTH_M, unit_of

_GROUP = "FORCE_PLATFORM"
_CHANNELS = {1: 6, 2: 6, 3: 8, 4: 6, 5: 8, 6: 12, 7: 8}
_CALIBRATED = {4: 6, 5: 6, 6: 12, 7: 8}  # the rows of each type's calibration matrix
_FOUR_SENSORS = (3, 6, 7)
_EMPTY_N = 50.0


class PlateError(ValueError):
    """A plate's parameters do not say how to compute it."""


@dataclass
class Plate:
    force: Array  # (axis, sample)
    centre_m: Array  # of pressure; NaN without load
    unit: str
    notes: list[str] = field(default_factory=list)


def _own(c3d: C3d, name: str, plate: int, shape: tuple[int, ...]) -> Array:
    """A plate's part of a parameter that has all plates along its last dimension."""
    values = c3d.parameter(_GROUP, name)
    values = values[..., None] if values.ndim == len(shape) else values
    if values.ndim == len(shape) + 1 and plate < values.shape[-1]:
        for own in (values[..., plate], values[..., plate].T):  # some write a 6 × 8 matrix as 8 × 6
            if np.all(np.greater_equal(own.shape, shape)):
                return own[tuple(map(slice, shape))]
    raise PlateError(f"{_GROUP}:{name} is missing or too small")


def channels_of(c3d: C3d, plate: int) -> tuple[int, list[int]]:
    """A plate's type, and its analog channels from 0."""
    if (kind := int(_own(c3d, "TYPE", plate, ()))) not in _CHANNELS:
        raise PlateError(f"it is of type {kind}, and only types 1 to 7 are known")
    channels = [int(each) - 1 for each in _own(c3d, "CHANNEL", plate, (_CHANNELS[kind],))]
    if not all(0 <= each < c3d.channels for each in channels):
        raise PlateError(f"{_GROUP}:CHANNEL names a channel that the file lacks")
    return kind, channels


def _to_loads(c3d: C3d, plate: int, kind: int, origin: Array) -> Array:
    """The matrix that turns a plate's channels into Fx, Fy, Fz, Mx and My about its sensors."""
    a, b, _ = origin
    corners = np.array([[1, 1, 1, 1], [b, b, -b, -b], [-a, a, a, -a]])  # each one's share in Fz, Mx and My
    loads = np.eye(5, 6)
    if kind in (3, 7):
        loads = np.zeros((5, 8))
        loads[0, :2], loads[1, 2:4], loads[2:, 4:] = 1, 1, corners
    elif kind == 6:
        loads = np.zeros((5, 12))
        loads[0, 0::3], loads[1, 1::3], loads[2:, 2::3] = 1, 1, corners
    if kind not in _CALIBRATED:
        return loads
    matrix = _own(c3d, "CAL_MATRIX", plate, (_CALIBRATED[kind], _CHANNELS[kind]))
    if not matrix.any():
        raise PlateError(f"its {_GROUP}:CAL_MATRIX is all zeros")
    return loads @ matrix


def _zero(c3d: C3d, loads: Array) -> list[str]:
    """Subtract what the plate reads in the frames that the file names, unless somebody stands on it there."""
    first, last = np.resize(c3d.parameter(_GROUP, "ZERO", 0), 2).astype(int)
    if not (
        baseline := loads[:, max(first - 1, 0) * c3d.samples_per_frame : max(last, 0) * c3d.samples_per_frame]
    ).size:
        return []
    ends = np.nanpercentile(loads[2], [0.5, 99.5])
    at_an_end = np.abs(ends - baseline[2].mean()) < 0.1 * np.ptp(ends)
    steady = last - first >= 4 and baseline[2].std() < 0.01 * np.ptp(ends)
    unloaded = at_an_end[np.abs(ends).argmin()] or (steady and at_an_end.any())
    if not unloaded and np.ptp(ends) > _EMPTY_N:
        return [f"it is loaded in frames {first} to {last}, which {_GROUP}:ZERO names, so it was not zeroed there"]
    loads -= baseline.mean(axis=1, keepdims=True)
    return []


def _axes(corners: Array) -> Array | None:
    """The plate's axes in the laboratory's, as columns."""
    x, y = corners[:, 0] - corners[:, 1], corners[:, 0] - corners[:, 3]
    z = np.cross(x, y)
    axes = np.column_stack([x, np.cross(z, x), z])
    return axes / np.linalg.norm(axes, axis=0) if z.any() else None


def _origin(c3d: C3d, plate: int, kind: int) -> tuple[Array, list[str]]:
    """ORIGIN as specified, with a note if the file has it otherwise.

    It leads from the sensors to the middle of the surface. The plate's z points down, so its z is negative, but many
    files hold the opposite vector. With four sensors, x and y are their distances from the plate's axes.
    """
    origin = _own(c3d, "ORIGIN", plate, (3,)) if c3d.parameter(_GROUP, "ORIGIN").size else np.zeros(3)
    if kind == 1 or origin[2] <= 0:  # type 1 records the centre of pressure itself
        return origin, []
    note = f"{_GROUP}:ORIGIN puts its sensors above its surface, and they were taken to be as far below"
    return np.abs(origin) * [1, 1, -1] if kind in _FOUR_SENSORS else -origin, [note]


def compute_plate(c3d: C3d, plate: int) -> Plate:
    kind, channels = channels_of(c3d, plate)
    origin, notes = _origin(c3d, plate, kind)
    to_loads, loads = _to_loads(c3d, plate, kind, origin), np.zeros((5, c3d.analog(channels[0]).size))
    for weights, channel in zip(to_loads.T, channels, strict=True):
        values = c3d.analog(channel)
        for row in np.flatnonzero(weights):
            loads[row] += weights[row] * values
    notes += _zero(c3d, loads[:3] if kind == 1 else loads)
    units = [unit_of(text) for text in c3d.texts("ANALOG", "UNITS")] + [""] * c3d.channels
    length_m = LENGTH_M.get(unit_of("".join(c3d.texts("POINT", "UNITS"))), 0.001)
    centre = np.zeros((3, loads.shape[1]))
    if kind == 1:
        centre[:2] = loads[3:] * (LENGTH_M.get(units[channels[3]], length_m) / length_m)
    else:
        if kind == 2 and units[channels[3]] == "Nm":
            loads[3:] /= length_m
        x, y, z = (0, 0, origin[2]) if kind in _FOUR_SENSORS else origin
        vertical = np.where(np.abs(loads[2]) > 0, loads[2], np.nan)
        centre[0], centre[1] = (z * loads[0] - loads[4]) / vertical - x, (z * loads[1] + loads[3]) / vertical - y
    corners = _own(c3d, "CORNERS", plate, (3, 4)) if c3d.parameter(_GROUP, "CORNERS").size else np.zeros((3, 4))
    if (axes := _axes(corners)) is None:
        axes = np.eye(3)
        notes.append("it has no corners, so its forces are in its own axes")
    centre = axes @ centre
    centre += corners.mean(axis=1, keepdims=True)
    centre *= length_m
    unit = units[channels[2]] if kind < 4 and units[channels[2]] in FORCE_N else "N"
    return Plate(axes @ loads[:3], centre, unit, notes)
