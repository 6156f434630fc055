"""All that a file marks in time, gait events and other markers alike, whatever the file's layout."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.io.formats.cells import is_missing
from gaitdrift.io.formats.events import gait_event
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import COUNTERS, declared_unit, holds_numbers, time_column
from gaitdrift.io.readers.labels import clean_label, label_columns
from gaitdrift.io.readers.logs import unix_unit
from gaitdrift.io.readers.names import TIME_S, key_of, side_of
from gaitdrift.io.readers.stride_rows import running_times
from gaitdrift.options.settings import ReadOptions

# The keys of the usual names of a long table's columns.
EVENT_TIME = {"onset", "onsets", "eventtime", "eventtimes", "latency"}
MARKER = {
    *("value", "trialtype", "type", "event", "events", "eventtype", "eventname", "label", "name", "marker", "markers"),
    *("trigger", "trig", "code", "annotation", "description", "comment", "comments", "phase", "block", "stage"),
}
_SIDE = {"side", "foot", "leg", "limb", "context", "seite", "lr", "leftright"}


@dataclass(frozen=True)
class Marks:
    """For each label, an array of (occurrence, 2): when each begins and ends. Most are moments, and end at once."""

    spans_s: dict[str, Array]

    @classmethod
    def of(cls, marked: Iterable[tuple[str, float, float]]) -> "Marks":
        """From labels with their starts and ends, in any order. A row that is repeated exactly counts once."""
        spans = defaultdict(list)
        for label, start_s, end_s in marked:
            if np.isfinite(start_s):
                spans[label].append((start_s, end_s if end_s > start_s else start_s))
        # RHS, rhs and "RHS." are one label, under its commonest spelling. Codes as short as "a" and "A" may be two.
        spellings: dict[str, str] = {}
        for label in sorted(spans, key=lambda label: -len(spans[label])):
            key = unicodedata.normalize("NFKC", label).casefold().rstrip(".") if len(label) > 2 else label
            if (usual := spellings.setdefault(key, label)) != label:
                spans[usual] += spans.pop(label)
        return cls({label: np.unique(own, axis=0) for label, own in spans.items()})

    def spelling(self, label: str) -> str | None:
        """How the file spells a label. Letter case, spaces and punctuation count only where they tell two apart."""
        if label in self.spans_s:
            return label
        alike = [own for own in self.spans_s if key_of(own) == key_of(label)]
        return alike[0] if len(alike) == 1 and not re.fullmatch(r"[-+\d.]+", label) else None

    def spans_of(self, label: str) -> Array:
        return self.spans_s.get(self.spelling(label) or "", np.empty((0, 2)))


def _cleaned(cells: list[str]) -> list[str]:
    cleaned = {cell: "" if is_missing(cell) else clean_label(cell) for cell in set(cells)}
    return [cleaned[cell] for cell in cells]


def _cells(table: Table, column: int) -> list[str]:
    return _cleaned(table.texts(column))


def marker_columns(table: Table, options: ReadOptions) -> list[int]:
    """The column that `marker_column` names; or else those that hold words, or that are named as markers are."""
    if options.marker_column:
        return [table.find(options.marker_column, "marker_column")]
    others = {*label_columns(table, options.columns).values(), *table.named(_SIDE)}
    named = table.named(MARKER)
    return [
        column
        for column in range(len(table.names))
        if column not in others and not table.holds_clock(column)
        if column in named or not holds_numbers(table, column)
    ]


def event_time_column(table: Table, options: ReadOptions) -> int | None:
    """A column of seconds is preferred to one that counts samples."""
    if "time" in options.columns:
        return time_column(table, options.columns["time"])
    found = [*table.named(EVENT_TIME), time_column(table), *table.named(COUNTERS)]
    if not table.has_header:
        found += [column for column in range(len(table.names)) if holds_numbers(table, column)]
    return next((column for column in found if column is not None), None)


def _seconds_each(table: Table, column: int, options: ReadOptions, first: float) -> float:
    """How many seconds one unit of a column of times is."""
    if table.holds_clock(column):
        return 1.0
    unit = declared_unit(table, column, options, "time", [*TIME_S, "frames"]) or unix_unit(first)
    counts = any(word in key_of(table.names[column]) for word in ("frame", "sample"))
    if unit == "frames" or (not unit and counts):
        if not (rate_hz := options.sampling_rate_hz or table.rate_hz):
            raise table.fault(f"{table.title(column)} counts frames. Set {table.option('sampling_rate_hz')}.")
        return 1 / rate_hz
    return TIME_S[unit or "s"]


def times_in(table: Table, columns: list[int], options: ReadOptions) -> list[Array]:
    """Columns of times, in s. Times of day and Unix times count from the earliest. Others stay as they are."""
    times = [running_times(table, column) for column in columns]
    first = min((float(np.nanmin(own)) for own in times if np.isfinite(own).any()), default=0.0)
    zero = first if unix_unit(first) or any(map(table.holds_clock, columns)) else 0.0
    return [(own - zero) * _seconds_each(table, at, options, first) for at, own in zip(columns, times, strict=True)]


def _feet(table: Table, options: ReadOptions) -> list[str]:
    """Each row's foot, or an empty list if no column gives it."""
    declared = options.columns.get("side")
    if declared == "none":
        return []
    columns = table.named(_SIDE) if declared is None else [table.find(declared, "columns.side")]
    cells = table.texts(columns[0]) if columns else []
    sides = {cell: side_of(cell) for cell in set(cells)}
    return [sides[cell] for cell in cells]


@lru_cache(maxsize=256)
def _with_foot(label: str, foot: str) -> str:
    """`left Foot Strike`, from a label that does not name its foot."""
    named = gait_event(label)
    return f"{foot} {label}" if foot and not (named and named[0]) else label


def _in_rows(table: Table, times_s: Array, options: ReadOptions) -> Iterable[tuple[str, float, float]]:
    """A long table, with a row for each event. A column of sides is joined to the label, as in `Left Foot Strike`."""
    durations = [column for column in table.named({"duration"}) if holds_numbers(table, column)]
    ends_s = times_s + table.numbers(durations[:1])[0] if durations and table.named(EVENT_TIME) else times_s
    feet = _feet(table, options)
    for column in marker_columns(table, options):
        labels = _cells(table, column)
        for row, label in enumerate(labels):
            if label and np.isnan(times_s[row]):
                table.note("Some events have no time, and were left out.")
            elif label:
                yield _with_foot(label, feet[row]) if feet else label, times_s[row], ends_s[row]


def in_runs(cells: list[str], times_s: Array) -> Iterable[tuple[str, float, float]]:
    """Markers beside a signal or a list of cycles. A label on successive rows is one mark, which lasts that long."""
    order = np.argsort(times_s, kind="stable")[: np.isfinite(times_s).sum()]
    codes, labels = pd.factorize(np.array(_cleaned(cells), dtype=object)[order])
    times_s = times_s[order]
    ends_s = np.append(times_s[1:], times_s[-1] + np.ptp(times_s) / times_s.size)
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    for start, stop in zip(starts, [*starts[1:], codes.size], strict=True):
        if label := re.sub(r"^(-?\d+)[.,]0*$", r"\1", labels[codes[start]]):
            yield label, times_s[start], ends_s[stop - 1] if stop > start + 1 else times_s[start]


def event_names(table: Table) -> list[str]:
    """Each column's name without its unit. Visual3D calls any single number X, below its own name."""
    return [(stem == "X" and table.device(column)) or stem for column, stem in enumerate(table.stems)]


def _in_columns(
    table: Table, columns: list[int], time: int | None, options: ReadOptions
) -> Iterable[tuple[str, float, float]]:
    """A column for each event. It lists the event's times or, beside a column of time, is 1 where it happens."""
    flags = [
        column for column in columns if time is not None and set(_cells(table, column)) <= {"", "0", "1", "0.0", "1.0"}
    ]
    lists = [column for column in columns if column not in flags]
    names, feet = event_names(table), _feet(table, options) if lists else []
    for column, times_s in zip(lists, times_in(table, lists, options), strict=True):
        for row, time_s in enumerate(times_s.tolist()):
            yield _with_foot(names[column], feet[row] if feet else ""), time_s, time_s
    for column in flags if time is not None else ():
        is_on = table.numbers([column])[0] == 1
        times_s = times_in(table, [time or 0], options)[0][is_on & ~np.append(False, is_on[:-1])]
        yield from ((table.stems[column], time_s, time_s) for time_s in times_s.tolist())


def marks_of_events(table: Table, options: ReadOptions, wanted: Collection[str] = ()) -> Marks:
    """All marks of a table of events. `wanted` has the labels that the study file names, which may be columns."""
    keys, time = set(map(key_of, wanted)), event_time_column(table, options)
    columns = [
        at
        for at, stem in enumerate(event_names(table))
        if gait_event(stem) or key_of(stem) in keys or key_of(table.names[at]) in keys
    ]
    marked = list(_in_columns(table, columns, time, options))
    if time is not None:
        marked += _in_rows(table, times_in(table, [time], options)[0], options)
    elif not columns:
        cure = (
            f"Name the column of times in {table.option('columns.time')}, or each event's in {table.option('events')}."
        )
        raise table.fault(f"no column holds the events' times. {table.contents()} {cure}")
    return Marks.of(marked)
