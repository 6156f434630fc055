"""A table from any format: named columns with units, read only when they are asked for."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import CellError, is_clock, is_missing, shown, to_numbers, to_seconds
from gaitdrift.io.readers.names import key_of, split_unit, unit_of
from gaitdrift.phrases import listed

_LARGEST = 1e30  # beyond lie infinity and fill values, such as 3.4e38


@dataclass(frozen=True)
class Hints:
    """What the study file and the kind of recording say about a file."""

    dataset: str = ""  # for messages that name an option
    table: str | None = None  # a worksheet or a variable
    encoding: str | None = None
    decimal_mark: str | None = None
    missing_values: tuple[float, ...] = ()
    ragged: bool = False  # rows may differ in length, as curves do
    header_words: frozenset[str] = frozenset()  # keys of names that mark the header, even among text or numbers
    is_sheet: bool = False  # a list of files, which may hold no number at all

    def option(self, key: str) -> str:
        return f"datasets.{self.dataset}.{key}" if self.dataset else key


def label_of(value: object) -> str:
    """A cell of a binary format as text: 7.0 is "7"."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).strip()


@dataclass
class Table(ABC):
    """Columns count from 0 here, and from 1 in study files. A column without a name has the name ""."""

    path: Path
    hints: Hints
    names: list[str]
    stated_units: list[str] = field(default_factory=list)  # from a row of units, or an attribute
    devices: list[str] = field(default_factory=list)  # from a row above the names, as in Vicon's exports
    rate_hz: float | None = None  # if the file states one
    notes: list[str] = field(default_factory=list)
    guessed_encoding: str = ""
    taken_units: dict[str, str] = field(default_factory=dict)  # by quantity, where nothing states them
    is_model: bool = False  # these are a file's model outputs, and it may have analog channels too
    beside_signals: bool = False  # these are a file's events, which it lists apart from its signals
    start_s: float = 0.0  # of the first row, where no column gives it
    contacts: dict[str, Array] = field(default_factory=dict)  # the foot contacts that the file marks, in s, by side
    trials: list[str] = field(default_factory=list)  # of each column, as in Visual3D's exports
    origins: list[tuple[str, str, str]] = field(default_factory=list)  # there too: its file, type and folder

    @abstractmethod
    def _numbers(self, columns: Sequence[int]) -> Array: ...

    @abstractmethod
    def texts(self, column: int) -> list[str]:
        """A column's cells as they are written."""

    @abstractmethod
    def first_cells(self, column: int) -> list[str]:
        """Enough of `texts` to tell what a column holds, without reading the whole file."""

    def where(self, row: int) -> str:
        return f"row {row + 1}"

    def numbers(self, columns: Sequence[int]) -> Array:
        """A (column, row) array, with NaN for what is missing. Clock times become seconds."""
        values = self._numbers(columns)
        for series in values:
            series[(np.abs(series) > _LARGEST) | np.isin(series, self.hints.missing_values)] = np.nan
        return values

    def holds_clock(self, column: int) -> bool:
        return is_clock(next((cell for cell in self.first_cells(column) if not is_missing(cell)), ""))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def fault(self, message: str, row: int | None = None) -> InputError:
        return InputError(f"{self.path}{'' if row is None else f', {self.where(row)}'}: {message}")

    def option(self, key: str) -> str:
        return self.hints.option(key)

    @property
    def has_header(self) -> bool:
        return any(self.names)

    @cached_property
    def stems(self) -> list[str]:
        """The names without their units."""
        return [split_unit(name)[0] for name in self.names]

    def unit(self, column: int) -> str:
        """The column's unit in its usual spelling; as written if unknown; "" if the file gives none."""
        stated = self.stated_units[column].strip() if column < len(self.stated_units) else ""
        stated = "" if is_missing(stated.strip("()[]")) or stated == "1" else stated
        return unit_of(stated) or split_unit(self.names[column])[1] or split_unit(stated)[1] or stated

    def device(self, column: int) -> str:
        return self.devices[column] if column < len(self.devices) else ""

    def full_name(self, column: int) -> str:
        return f"{self.device(column)} {self.names[column]}".strip()

    def title(self, column: int) -> str:
        """How a message names a column."""
        return shown(self.full_name(column)) if self.names[column] else f"column {column + 1}"

    def reference(self, column: int) -> str | int:
        """How a study file can name a column."""
        name = self.full_name(column)
        return name if self.names[column] and self._matches(name) == [column] else column + 1

    def contents(self) -> str:
        if not self.has_header:
            return f"It has no header: give a column's number, from 1 to {len(self.names)}."
        return f"It has {listed([shown(self.full_name(i))[1:-1] for i, name in enumerate(self.names) if name])}."

    def named(self, keys: Collection[str]) -> list[int]:
        """The columns whose name, with or without its unit, has one of these keys."""
        return [i for i, name in enumerate(self.names) if key_of(name) in keys or key_of(self.stems[i]) in keys]

    def first_named(self, keys_by_role: Mapping[str, Collection[str]]) -> dict[str, int]:
        """For each role that some column is named for, the first such column."""
        return {role: found[0] for role, keys in keys_by_role.items() if (found := self.named(keys))}

    def _matches(self, name: str) -> list[int]:
        full = [self.full_name(column) for column in range(len(self.names))]
        if exact := [column for column, each in enumerate(full) if each == name]:
            return exact
        full_stems = [f"{self.device(column)} {stem}" for column, stem in enumerate(self.stems)]
        for spellings in (full, self.names, full_stems, self.stems):
            if found := [column for column, each in enumerate(spellings) if key_of(each) == (key_of(name) or None)]:
                return found
        # `time_s` in the study file, and `time` above a row of units.
        stem, unit = split_unit(name)
        return [column for column in self.named({key_of(stem)}) if unit and self.unit(column) == unit]

    def has(self, reference: str | int) -> bool:
        return str(reference).isdecimal() or bool(self._matches(str(reference).strip()))

    def find(self, reference: str | int, option: str) -> int:
        """The column that a study file names or numbers."""
        found = [] if isinstance(reference, int) else self._matches(reference.strip())
        if not found and str(reference).isdecimal() and 1 <= int(reference) <= len(self.names):
            return int(reference) - 1
        if len(found) > 1:
            numbers = " and ".join(str(column + 1) for column in found)
            raise self.fault(f'columns {numbers} are all called "{reference}". Set {self.option(option)} to a number.')
        if not found:
            raise self.fault(f'no column "{reference}". {self.contents()} Set {self.option(option)}.')
        return found[0]

    def find_all(self, references: dict[str, str | int]) -> dict[str, int]:
        """`find` for each option, with all that are missing in one message."""
        found: dict[str, int] = {}
        faults = []
        for option, reference in references.items():
            try:
                column = self.find(reference, option)
            except InputError as error:
                faults.append(str(error))
                continue
            if twin := next((other for other in found if found[other] == column), None):
                faults.append(str(self.fault(f"{self.title(column)} is both {twin} and {option}. Change one.")))
            found[option] = column
        if faults:
            raise InputError("\n".join(faults))
        return found


@dataclass
class ArrayTable(Table):
    """A table of a binary format. Each column is an array of numbers or of text."""

    columns: list[np.ndarray] = field(default_factory=list)

    def _numbers(self, columns: Sequence[int]) -> Array:
        values = np.empty((len(columns), len(self.columns[0])))
        for series, column in zip(values, columns, strict=True):
            if self.columns[column].dtype.kind in "biuf":
                series[:] = self.columns[column]
                continue
            try:
                cells = self.texts(column)
                series[:] = to_seconds(cells) if self.holds_clock(column) else to_numbers(cells, set())
            except CellError as error:
                raise self.fault(f"in {self.title(column)}, {error}.", error.index) from None
        return values

    def texts(self, column: int) -> list[str]:
        return [label_of(value) for value in self.columns[column]]

    def first_cells(self, column: int) -> list[str]:
        return [label_of(value) for value in self.columns[column][:200]]
