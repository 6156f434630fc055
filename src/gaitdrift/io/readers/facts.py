"""The tables in which a user describes subjects and files. The sheet and the subjects' table are both read here."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitdrift.io.formats.cells import is_number
from gaitdrift.io.formats.grid import GridTable
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints, Table, label_of
from gaitdrift.io.readers.columns import SPEED
from gaitdrift.io.readers.labels import LABEL_WORDS, trait_cells
from gaitdrift.io.readers.names import FASTEST_M_S, MASS_KG, SPEED_M_S, key_of
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import listed

GROUP = {"group", "gruppe"}
_WEIGHT = {"weight", "bodyweight", "gewicht", "körpergewicht", "koerpergewicht", "poids", "peso"}
MASS = {"mass", "masskg", "bodymass", "masse", "körpermasse", "massa", "masa", *_WEIGHT}
_UNIT_IN_DOUBT = {"speed", "velocity", "weight", "bodyweight"}  # as often km/h or pounds
NUMBERS = {
    "speed_m_s": (SPEED, SPEED_M_S, FASTEST_M_S),
    "mass_kg": (MASS, MASS_KG, 350),
    "sampling_rate_hz": ({"samplingratehz", "samplingrate", "samplerate", "rate", "fs"}, {"Hz": 1.0}, 10**6),
}
_USUAL_CODE = re.compile(r"-9{2,}|9{3,}|-1|-?8{3,}")


def open_facts(path: Path, options: Settings, header_words: Collection[str]) -> Table:
    """Open such a table with the dataset's encoding and codes for missing values.

    A 0 in `missing_values` is the padding of curves, and so is not applied here. `decimal_mark` describes the
    recordings, and is applied unless this table plainly uses the other mark.
    """
    codes = tuple(code for code in options.missing_values if code)
    words = LABEL_WORDS | frozenset(header_words)
    hints = Hints(encoding=options.encoding, missing_values=codes, header_words=words, is_sheet=True)
    table = read_table(path, hints)
    if options.decimal_mark and isinstance(table, GridTable) and table.marks <= {options.decimal_mark}:
        return read_table(path, replace(hints, decimal_mark=options.decimal_mark))
    return table


def numbers_of(table: Table, fact: str) -> list[float | None]:
    """A fact of `NUMBERS` for each row, in its unit; or an empty list if no column gives it."""
    keys, sizes, most = NUMBERS[fact]
    for column in table.named(keys)[:1]:
        unit = table.unit(column) or next(iter(sizes))
        if unit not in sizes:
            raise table.fault(f"{table.title(column)} is in {unit}. Give it in one of {', '.join(sizes)}.")
        if not table.unit(column) and key_of(table.names[column]) in _UNIT_IN_DOUBT:
            table.note(f"{table.title(column)} has no unit, and was taken to be in {unit}.")
        values = table.numbers([column])[0]
        for row in np.flatnonzero((values <= 0) | (values * sizes[unit] > most)):
            cure = "Correct it, put the unit in the header, or list it under missing_values."
            raise table.fault(f"{values[row]:g} cannot be {fact}. {cure}", int(row))
        if 0 < (missing := np.flatnonzero(np.isnan(values))).size < values.size:
            table.note(
                f"{table.title(column)} has no value at {listed([table.where(int(row)) for row in missing], 4)}."
            )
        return [None if np.isnan(value) else float(value * sizes[unit]) for value in values]
    return []


def design_cells(table: Table, column: int, owners: Sequence[str]) -> list[str]:
    """A factor or a covariate of each row. Words are as written, numbers have a decimal point, and missing is empty."""
    cells = trait_cells(table, column, owners)
    if not any(cells) or not all(is_number(cell) for cell in cells if cell):
        return cells
    values = table.numbers([column])[0]
    for at, cell in enumerate(cells):
        # "01" and "1.50" keep their spelling, since they may be the names of levels.
        if cell and not cell.isdecimal():
            plain = cell.replace(",", ".")
            cells[at] = (
                plain if re.fullmatch(r"-?\d+\.\d+", plain) and float(plain) == values[at] else label_of(values[at])
            )
    for code in {cell for cell in cells if _USUAL_CODE.fullmatch(cell)}:
        others = np.array([float(cell) for cell in cells if cell not in ("", code)])
        if np.unique(others).size > 2 and others.min() > 0 and not 0 < float(code) < 3 * others.max():
            cure = "If it stands for no value, list it under missing_values."
            table.note(f"{table.title(column)} holds {code}, far from its other values. {cure}")
    return cells


def unused_columns(table: Table, used: Collection[int]) -> list[str]:
    """The titles of the named columns that are not among `used`."""
    return [table.title(column) for column, name in enumerate(table.names) if name and column not in used]
