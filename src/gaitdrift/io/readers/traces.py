"""A column of a table as a continuous recording: its clock, the file's foot contacts, and the knee of its leg."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.events import Contacts, contact_label, contacts_among
from gaitdrift.io.formats.table import ArrayTable, Table
from gaitdrift.io.formats.visual3d import clocks_of
from gaitdrift.io.readers.angles import joint_columns, side_of, signal_name, trial_of
from gaitdrift.io.readers.columns import COUNTERS, holds_numbers, time_column
from gaitdrift.io.readers.names import TIME_S, key_of
from gaitdrift.io.readers.sampled import read_signals
from gaitdrift.options.settings import ReadOptions
from gaitdrift.signals.turns import TURNS, unwrapped, wraps


@dataclass(frozen=True)
class Trace:
    """Evenly sampled, with NaN in gaps. Times are on the file's clock."""

    values: Array
    rate_hz: float
    start_s: float = 0.0
    side: str = ""
    knee: Array | None = None  # the flexion of the same leg's knee
    contacts: Contacts = field(default_factory=dict)
    notes: Sequence[str] = ()


def start_of(table: Table, column: int | None, stamps: Array, rate_hz: float) -> float:
    """The time of the first row, in s. Frames count from 1."""
    known = stamps[np.isfinite(stamps)][:10_000]
    if column is None or known.size < 2:
        return table.start_s
    if len(subframes := table.named({"subframe"})) == 1 and key_of(table.names[column]) == "frame":
        return float(max(known[0] - 1, 0) * (np.nanmax(table.numbers(subframes)) + 1) / rate_hz)
    step_s = np.ptp(known) / (known.size - 1) * np.array([TIME_S[unit] for unit in ("s", "ms", "us", "ns")])
    if key_of(table.stems[column]) in COUNTERS or (np.median(np.diff(known)) == 1 and rate_hz != 1000):
        return float(max(known[0] - 1, 0) / rate_hz)
    return float(known[0] / 1000.0 ** np.abs(np.log(step_s * rate_hz)).argmin())


@dataclass
class Traces:
    """Makes the traces of a table, which is parsed once however many of them it holds."""

    table: Table
    options: ReadOptions
    columns: Sequence[int]

    @cached_property
    def _knees(self) -> list[int]:
        return joint_columns(self.table, "knee")

    @cached_property
    def _events(self) -> list[int]:
        columns = [c for c in range(len(self.table.names)) if contact_label(signal_name(self.table, c))]
        return [column for column in columns if self.table.trials or holds_numbers(self.table, column)]

    @cached_property
    def _clocks(self) -> dict[str, int]:
        """The column of time, for each of Visual3D's trials or for all."""
        table = self.table
        if table.trials:
            return clocks_of(table, self.columns)
        time = time_column(table, self.options.columns.get("time"), taken=self.columns)
        return {} if time is None else {"": time}

    @cached_property
    def _data(self) -> dict[int, Array]:
        columns = sorted({*self.columns, *self._knees, *self._events, *self._clocks.values()})
        return dict(zip(columns, self.table.numbers(columns), strict=True))

    def _side(self, column: int) -> str:
        """An angle of no side, such as the pelvis's, goes by the first that has one, or else by the right leg."""
        own, knees = ([side_of(signal_name(self.table, c)) for c in each] for each in (self.columns, self._knees))
        sides = [side_of(signal_name(self.table, column)), *own, *sorted(knees, reverse=True)]
        return "" if column in self._knees and not sides[0] else next(filter(None, sides), "")

    def _beside(self, column: int, others: Sequence[int]) -> list[int]:
        return [each for each in others if trial_of(self.table, each) == trial_of(self.table, column)]

    def _contacts(self, column: int, events: Mapping[int, Array], times_s: Array) -> Contacts:
        """Visual3D lists the events' times. In other tables an event is a step from 0 to 1."""
        found = []
        for each in self._beside(column, self._events):
            if self.table.trials:
                own_s = self._data[each]
            else:
                flags = np.nan_to_num(events[each])
                own_s = times_s[np.diff(flags, prepend=0) == 1] if np.isin(flags, (0, 1)).all() else times_s[:0]
            found += [(("", signal_name(self.table, each)), time_s) for time_s in own_s]
        return self.table.contacts or contacts_among(found)

    def trace(self, column: int, rows: Sequence[int]) -> Trace:
        """Raises `InputError` if the rows have no even rate."""
        table, side, time = self.table, self._side(column), self._clocks.get(trial_of(self.table, column))
        knees = [c for c in self._beside(column, self._knees) if side_of(signal_name(table, c)) == side]
        if table.trials:  # shorter trials are padded, and the time-normalised cycles of one trial share its name
            rows = rows[: np.flatnonzero(np.isfinite(self._data[column][rows])).max(initial=0) + 1]
        wanted = [column, *knees, *self._events]
        part = ArrayTable(table.path, table.hints, [""] * len(wanted), [""] * len(wanted), rate_hz=table.rate_hz)
        part.columns = [self._data[each][rows] for each in wanted]
        if time is not None:
            part.names.append("time" if table.trials else table.names[time])
            part.stated_units.append("s" if table.holds_clock(time) else table.unit(time))
            part.columns.append(self._data[time][rows])
        clock = {"columns": {"time": "none" if time is None else len(part.names)}}
        signals = read_signals(part, range(len(wanted)), self.options.replaced(**clock))
        start_s = table.start_s if time is None else start_of(part, len(wanted), part.columns[-1], signals.rate_hz)
        values = dict(zip(wanted, signals.values, strict=True))
        # Of a knee's angles, flexion swings the furthest.
        moving = [values[each] for each in knees if np.mean(np.isfinite(values[each])) > 0.5]
        knee = max((each for each in moving if np.nanstd(each)), key=np.nanstd, default=None)
        for turn in TURNS.values():
            knee = unwrapped(knee, turn) if knee is not None and wraps(knee, turn) else knee
        times_s = start_s + np.arange(signals.values.shape[1]) / signals.rate_hz
        contacts = self._contacts(column, values, times_s)
        return Trace(values[column], signals.rate_hz, start_s, side, knee, contacts, part.notes)
