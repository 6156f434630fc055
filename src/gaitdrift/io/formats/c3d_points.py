"""A C3D file's points as a table. Models store their angles, moments and powers among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.c3d_events import foot_contacts
from gaitdrift.io.formats.c3d_file import C3d, open_c3d
from gaitdrift.io.formats.table import Hints, Table, label_of

_KINDS = {"ANGLES": "deg", "FORCES": "", "MOMENTS": "", "POWERS": "", "SCALARS": ""}  # with the unit if none is stated


@dataclass
class PointsTable(Table):
    """Three columns a point, left on disk until they are asked for."""

    c3d: C3d = field(kw_only=True)

    def _numbers(self, columns: Sequence[int]) -> Array:
        values = self.c3d.points([column // 3 for column in columns])
        # Some programs write zeros for a point that they did not see, and do not mark it.
        values = np.where(values.any(axis=1, keepdims=True), values, np.nan)
        return values[np.arange(len(columns)), [column % 3 for column in columns]]

    def texts(self, column: int) -> list[str]:
        return [label_of(value) for value in self._numbers([column])[0]]

    def first_cells(self, column: int) -> list[str]:
        return [label_of(value) for value in self._numbers([column])[0, :200]]


def _unit(c3d: C3d, label: str) -> str:
    for kind, usual in _KINDS.items():
        if label in c3d.texts("POINT", kind) or kind[:-1].casefold() in label.casefold():
            return next(iter(c3d.texts("POINT", f"{kind[:-1]}_UNITS")), usual)
    return next(iter(c3d.texts("POINT", "UNITS")), "")


def read_c3d_points(path: Path, hints: Hints) -> Table:
    """The point `LKneeAngles` gives the columns `LKneeAngles X`, `Y` and `Z`."""
    c3d = open_c3d(path)
    labels = c3d.texts("POINT", "LABELS")[: c3d.point_count]
    rate_hz = c3d.point_rate_hz or None
    table = PointsTable(path, hints, list("XYZ") * len(labels), rate_hz=rate_hz, is_model=True, c3d=c3d)
    table.devices = [label for label in labels for _ in "XYZ"]
    table.stated_units = [unit for unit in (_unit(c3d, label) for label in labels) for _ in "XYZ"]
    table.start_s, table.contacts = c3d.start_s, foot_contacts(c3d)
    table.notes += c3d.notes
    return table
