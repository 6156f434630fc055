"""C3D as a table: each force plate in the laboratory's axes, and the other analog channels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.c3d_file import C3d, open_c3d
from gaitdrift.io.formats.c3d_plates import PlateError, channels_of, compute_plate
from gaitdrift.io.formats.table import ArrayTable, Hints, Table, label_of
from gaitdrift.io.readers.names import key_of


@dataclass
class C3dTable(ArrayTable):
    """The plates' forces, the other channels (left on disk until they are asked for), and the centres of pressure."""

    c3d: C3d = field(kw_only=True)
    channels: list[int] = field(default_factory=list)
    centres: list[Array] = field(default_factory=list)

    def _column(self, column: int, frames: int | None = None) -> Array:
        sources: list[Array | int] = [*self.columns, *self.channels, *self.centres]
        source = sources[column]
        return self.c3d.analog(source, frames) if isinstance(source, int) else source

    def _numbers(self, columns: Sequence[int]) -> Array:
        return np.array([self._column(column) for column in columns])

    def texts(self, column: int) -> list[str]:
        return [label_of(value) for value in self._column(column)]

    def first_cells(self, column: int) -> list[str]:
        return [label_of(value) for value in self._column(column, 200)[:200]]


def read_c3d(path: Path, hints: Hints) -> Table:
    """Plate 1 gives the columns Fx1, Fy1 and Fz1, and COPx1, COPy1 and COPz1."""
    c3d = open_c3d(path)
    if not c3d.channels or not c3d.analog(0, 1).size:
        raise InputError(f"{path}: no force plates or other analog channels. Export it with them.")
    table = C3dTable(path, hints, [], rate_hz=c3d.analog_rate_hz or None, start_s=c3d.start_s, c3d=c3d)
    table.notes += c3d.notes
    plates, of_plates = [], set()
    for number in range(1, int(c3d.parameter("FORCE_PLATFORM", "USED", 0)[0]) + 1):
        try:
            plates.append(compute_plate(c3d, number - 1))
        except PlateError as error:
            cure = "Correct the plate's parameters in the program that wrote it, or export its forces as text."
            raise InputError(f"{path}: plate {number} cannot be computed: {error}. {cure}") from None
        of_plates.update(channels_of(c3d, number - 1)[1])
        table.names += [f"F{axis}{number}" for axis in "xyz"]
        table.stated_units += [plates[-1].unit] * 3
        table.columns += list(plates[-1].force)
        table.notes += [f"Plate {number}: {note}." for note in plates[-1].notes]
    labels, units = (c3d.texts("ANALOG", name) + [""] * c3d.channels for name in ("LABELS", "UNITS"))
    taken = set(map(key_of, table.names))
    table.channels = [
        each for each in range(c3d.channels) if each not in of_plates and key_of(labels[each]) not in taken
    ]
    table.names += [labels[each] for each in table.channels]
    table.stated_units += [units[each] for each in table.channels]
    for number, plate in enumerate(plates, 1):
        table.names += [f"COP{axis}{number}" for axis in "xyz"]
        table.stated_units += ["m"] * 3
        table.centres += list(plate.centre_m)
    return table
