"""A table that keeps the columns it has read, and can show some of its rows or other labels than the file's."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self

import numpy as np

from gaitdrift.arrays import Array, Indices
from gaitdrift.io.formats.grid import GridTable
from gaitdrift.io.formats.table import Table

_MOST_HELD_BYTES = 10**7  # of a file whose cells are all kept as text, which takes ten times its size


@dataclass(kw_only=True)
class HeldTable(Table):
    """One file may hold all of a study's cycles. Its parts share what was read, so each column is parsed once."""

    source: Table
    rows: Indices | None = None  # those of the source that it shows; None for all
    aliases: dict[int, str] = field(default_factory=dict)  # a further key by which a column is found
    causes: dict[int, str] = field(default_factory=dict)  # for a column of labels that was worked out, from what
    _written: dict[int, np.ndarray] = field(default_factory=dict)
    _texts: dict[int, np.ndarray] = field(default_factory=dict)
    _values: dict[int, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Table) -> Self:
        held = cls(source=source, **{each.name: getattr(source, each.name) for each in fields(Table)})
        return held.part(None)

    def part(self, rows: Indices | None) -> Self:
        """Some rows, with notes of their own."""
        return replace(self, rows=rows, names=[*self.names], notes=[*self.notes], taken_units={})

    def write(self, column: int, cells: Sequence[str] | np.ndarray) -> None:
        """Put other labels in a column."""
        self._written[column] = np.array(cells, dtype=object)

    def add_column(self, name: str) -> int:
        self.names.append(name)
        vars(self).pop("stems", None)
        return len(self.names) - 1

    def _shown(self, whole: np.ndarray) -> np.ndarray:
        for note in self.source.notes:  # which grow as the file is read
            self.note(note)
        return whole if self.rows is None else whole[self.rows]

    def _numbers(self, columns: Sequence[int]) -> Array:
        if unread := sorted(set(columns) - self._values.keys()):
            own = [column for column in unread if column < len(self.source.names)]
            self._values |= dict(zip(own, self.source.numbers(own), strict=True)) if own else {}
            self._values |= {column: self._written[column].astype(float) for column in unread[len(own) :]}
        return np.array([self._shown(self._values[column]) for column in columns])

    def texts(self, column: int) -> list[str]:
        if not self._texts and isinstance(self.source, GridTable) and self.path.stat().st_size < _MOST_HELD_BYTES:
            self._texts |= {at: np.array(cells, dtype=object) for at, cells in enumerate(self.source.all_texts())}
        if column not in self._written and column not in self._texts:
            self._texts[column] = np.array(self.source.texts(column), dtype=object)
        return list(self._shown(self._written[column] if column in self._written else self._texts[column]))

    def first_cells(self, column: int) -> list[str]:
        """Those of the whole file, so that all parts agree on what a column holds."""
        return list(self._written[column][:200]) if column in self._written else self.source.first_cells(column)

    def where(self, row: int) -> str:
        return self.source.where(row if self.rows is None else int(self.rows[row]))

    def named(self, keys: Collection[str]) -> list[int]:
        return sorted({*super().named(keys), *(column for column, key in self.aliases.items() if key in keys)})
