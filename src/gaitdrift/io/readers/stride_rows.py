"""From rows that are events, steps or strides of both feet to the successive strides of one foot."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitdrift.arrays import Array, Indices, groups_of
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_missing, shown
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import declared_unit, holds_numbers
from gaitdrift.io.readers.names import FEET, TIME_S, key_of, numbered, side_of, words_of
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import counted, listed
from gaitdrift.signals.pace import off_pace

CONTACTS = {
    f"{name}{ending}"
    for name in ("ic", "hs", "fs", "heelstrike", "footstrike", "initialcontact", "heelcontact", "touchdown")
    for ending in ("", "s", "time", "times", "frame", "sample", "event")
} | {"eventtime", "eventtimes"}
STEP_TIME = {"steptime", "steptimes", "stepduration", "stepinterval"}
STEP_LENGTH = {"steplength", "steplengths"}
_STARTS = {"start", "starttime", "onset", "firstcontact", "firstcontacttime", "time", "timestamp", "elapsedtime"}
_CLOCKS = {"times", "t", "zeit", "datetime", "frame", "elapsed"}
_CADENCE = {"cadence", "steprate", "stepratesmin", "cadencespm", "cadencestepsmin"}
_STEP_NUMBER = {"step", "stepnumber", "stepno", "stepnr", "stepid", "stepindex"}
_BOUT = numbered("bout", "walkingbout", "wb", "pass")
_SIDE = {"side", "foot", "leg", "limb", "lr", "lrlabel", "leftright", "leftrightfoot", "context"}
_EVENT = {"event", "events", "eventtype", "eventname", "type", "name", "label"}
_STRIKE = re.compile(r"(l|r|left|right)?(ic|hs|fs|on|(heel|foot)(strike|contact)|initialcontact|touchdown)")
_APART_S = (0.15, 5.0)  # contacts, from a sprinter's steps to the slowest strides
SHORTEST_STRIDE_S = 0.4
SHORTEST_WALKING_STRIDE_S = 0.8
_LIFTS = {"to", "lto", "rto", "fc", "fo", "off", "toeoff", "final", "last", "end"}
_STOP_INTERVALS = 2.5  # a missed contact leaves an interval of two
_STRAY_SHARE = 0.1  # a label on fewer of the rows than this is a slip, and not the other foot
_PAUSE_STRIDES = 10  # between rows of strides; fewer may be missing because they were rejected


@dataclass(frozen=True)
class Rows:
    """Some rows of a table, with the bout and the foot of each. The foot is "" where the table does not say."""

    at: Indices
    bouts: Indices
    feet: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        return Rows(self.at[chosen], self.bouts[chosen], self.feet[chosen])

    @property
    def first_foot(self) -> str:
        return next(filter(None, self.feet), "")

    @property
    def has_both_feet(self) -> bool:
        return len(set(self.feet) - {""}) > 1


def _column(table: Table, columns: Mapping[str, Any], role: str, keys: set[str]) -> int | None:
    declared = columns.get(role)
    if declared is None:
        return next(iter(table.named(keys)), None)
    return None if declared == "none" else table.find(declared, f"columns.{role}")


def _foot(cell: str) -> str:
    return "" if is_missing(cell) else side_of(cell) or key_of(cell)


def stray_side(feet: np.ndarray) -> int | None:
    """The first row whose label is neither foot's, in a column that otherwise says left or right."""
    counts = Counter(feet[feet != ""].tolist())
    known = counts.keys() & FEET.keys()
    rare = _STRAY_SHARE * feet.size
    strays = [label for label in counts if known and label not in known and (len(known) == 2 or counts[label] < rare)]
    return int(np.argmax(np.isin(feet, strays))) if strays else None


def _feet_in(table: Table, column: int, at: Indices) -> np.ndarray:
    cells = np.array(table.texts(column))[at]
    feet, other_column = np.array([_foot(cell) for cell in cells]), table.option("columns.side")
    if (stray := stray_side(feet)) is not None:
        cause = f"{table.title(column)} is {shown(str(cells[stray]))}, which is neither left nor right"
        raise table.fault(f"{cause}. Correct the cell, or set {other_column} to another column.", int(at[stray]))
    if len(labels := sorted(set(feet) - {""})) > 2:
        cure = f"Keep two feet in it, or set {other_column} to another column or to none."
        raise table.fault(f"{table.title(column)} holds {listed(labels, 4)}. {cure}")
    if len(labels) == 2 and (blank := at[feet == ""]).size:
        rows = f"{counted(blank.size, 'row')}, the first at {table.where(int(blank[0]))}"
        table.note(f"{table.title(column)} names no foot in {rows}. A stride may be lost at each such row.")
    return feet


def _unnamed_side(table: Table) -> int | None:
    """A column that goes back and forth between left and right, as that of a patient's affected side does not."""
    for column in range(len(table.names))[:50]:
        feet = np.array([_foot(cell) for cell in table.first_cells(column)[:20]])
        if set(feet) == FEET.keys() and np.mean(feet[1:] != feet[:-1]) > 0.5:
            return column
    return None


def layout_columns(table: Table) -> list[int]:
    """The columns that say which foot, bout or event a row is of."""
    return [*table.named(_SIDE | _BOUT), *(c for c in (event_column(table), _unnamed_side(table)) if c is not None)]


def _side_column(table: Table, declared: Mapping[str, Any]) -> int | None:
    side = _column(table, declared, "side", _SIDE)
    return _unnamed_side(table) if side is None and "side" not in declared else side


def bout_column(table: Table, declared: Mapping[str, Any]) -> int | None:
    return _column(table, declared, "bout", _BOUT)


def foot_columns(table: Table, declared: Mapping[str, Any]) -> list[int]:
    """The columns that say which foot, plate or type of event a row is of."""
    found = (_side_column(table, declared), event_column(table), *table.named({"plate"}))
    return [column for column in found if column is not None]


def clock_columns(table: Table) -> list[int]:
    """The columns that are named as the time at which a row took place."""
    keys = CONTACTS | {side + key for side in ("l", "r", "left", "right") for key in CONTACTS}
    return table.named(keys | _STARTS | _CLOCKS)


def running_times(table: Table, column: int) -> Array:
    """A column's numbers. Times of day go on past midnight."""
    times = table.numbers([column])[0]
    if table.holds_clock(column):
        known = np.flatnonzero(np.isfinite(times))
        times[known[1:]] += 86_400 * np.cumsum(np.diff(times[known]) < 3600 - 86_400)
    return times


def rises_like_contacts(times: Array) -> bool:
    """Whether each value is about a step or a stride after the last, in seconds, frames or milliseconds.

    The intervals must also vary a little, which those of a clock or a counter do not.
    """
    rises = np.diff(times[np.isfinite(times)])
    if rises.size < 9 or np.mean(rises > 0) < 0.9 or not _APART_S[0] <= np.median(rises) <= 1000 * _APART_S[1]:
        return False
    departures = np.abs(rises / np.median(rises) - 1)
    return bool(np.mean(departures > 0.002) > 0.3 and np.median(departures) < 0.2)


def contact_columns(table: Table) -> list[int]:
    """The columns that hold times of contacts going by their values, whatever they are called."""
    columns = [
        column
        for column, name in enumerate(table.names[:20])
        if (holds_numbers(table, column) or table.holds_clock(column)) and not _LIFTS & {*words_of(name)}
    ]
    found = zip(columns, table.numbers(columns), strict=True) if columns else ()
    return [column for column, times in found if rises_like_contacts(times)]


def event_column(table: Table) -> int | None:
    """In a list of events of several types, the column that gives the type."""
    typed = (c for c in table.named(_EVENT) if any(_STRIKE.fullmatch(key_of(cell)) for cell in table.first_cells(c)))
    return next(typed, None)


def labelled_rows(table: Table, options: ReadOptions, count: int) -> tuple[Rows, bool]:
    """The rows, less any events that are no contacts; and whether the table numbers its bouts."""
    at, feet = np.arange(count), np.full(count, "")
    if (event := event_column(table)) is not None:
        strikes = [_STRIKE.fullmatch(key_of(cell)) for cell in np.array(table.texts(event))[at]]
        at, feet = at[[bool(each) for each in strikes]], np.array([_foot(each[1] or "") for each in strikes if each])
    if (side := _side_column(table, options.columns)) is not None:
        feet = _feet_in(table, side, at)
    bout = bout_column(table, options.columns)
    cells = np.zeros(at.size) if bout is None else np.array(table.texts(bout))[at]
    # Numbered by first appearance within each foot's rows, since one foot may be listed after the other.
    if np.count_nonzero(feet[1:] != feet[:-1]) == 1:
        order = {label: number for number, label in enumerate(dict.fromkeys(cells), 1)}
        return Rows(at, np.array([order[cell] for cell in cells]), feet), bout is not None
    return Rows(at, np.cumsum(np.append(True, cells[1:] != cells[:-1]))[: at.size], feet), bout is not None


def chosen_foot(table: Table, rows: Rows, options: ReadOptions) -> str:
    """The foot to follow. The two feet's strides overlap, so together they would be a smoothed series."""
    labels, wanted = sorted(set(rows.feet) - {""}), options.stride_side
    others = [label for label in labels if label not in FEET]  # such as 0 and 1, or the P of Polish L and P
    foot = wanted if wanted in labels else others[-1 if wanted == "right" else 0]
    table.note(f'The table holds both feet. Took the strides of "{foot}". To choose the foot, set `stride_side`.')
    return foot


def only_rises(series: Array, rows: Rows) -> bool:
    """Whether a column holds times of events. They may start again at a bout, or for the other foot."""
    own = rows[(rows.feet == rows.first_foot) & np.isfinite(series[rows.at])]
    rises = np.diff(series[own.at])
    if (within := np.diff(own.bouts) == 0).sum() >= 20:  # enough that durations would not all rise by chance
        rises = rises[within]
    return bool(rises.size >= 5 and np.mean(rises > 0) >= 0.9)


def contact_times_s(table: Table, column: int, times: Array, rows: Rows, options: ReadOptions) -> Array:
    """A column of event times in seconds, in whichever unit puts them a step or a stride apart."""
    own = times[rows.at][rows.feet == rows.first_foot]
    rises = np.diff(own[np.isfinite(own)])
    apart, rate_hz = float(np.median(rises)), options.sampling_rate_hz or table.rate_hz
    unit = "s" if table.holds_clock(column) else declared_unit(table, column, options, "time", [*TIME_S, "frames"])
    counts = bool((rises == np.rint(rises)).all())
    if not unit and counts and (rate_hz or key_of(table.names[column]).endswith(("frame", "sample"))):
        unit = "frames"
    sizes = TIME_S | {"frames": 1 / rate_hz if rate_hz else np.nan}
    usual = [unit] if unit else ["s", "ms", "us", "ns"]
    fitting = [each for each in usual if _APART_S[0] <= apart * sizes[each] <= _APART_S[1]]
    if not fitting or (counts and fitting == ["s"]):
        cause = f"{table.title(column)} only rises, by {f'{apart:.3g} {unit}'.strip()} a row, which is no stride time"
        cure = f"If it counts frames, set {table.option('sampling_rate_hz')}; or else set {table.option('columns.ST')}."
        raise table.fault(f"{cause}. {cure}")
    if counts and not unit and fitting[0] == "ms" and apart < 1000 * SHORTEST_STRIDE_S:
        cause = f"{table.title(column)} rises by {apart:.0f} a row, which may be frames or milliseconds"
        raise table.fault(f"{cause}. Set {table.option('sampling_rate_hz')}, or {table.option('units.time')} to ms.")
    doubt = " If they are frames, set `sampling_rate_hz`." if counts and not unit else ""
    table.note(f"{table.title(column)} only rises, so it was taken as times of contacts, in {fitting[0]}.{doubt}")
    return (times - np.nanmin(times)) * sizes[fitting[0]]


def _cadence_shows_strides(table: Table, apart_s: float) -> bool:
    """Whether a column of steps a minute puts two steps in each row, as RunScribe's does."""
    for column in table.named(_CADENCE):
        with suppress(InputError):
            cadence = table.numbers([column])[0]
            if np.isfinite(cadence).any() and abs(np.nanmedian(cadence) * apart_s / 60 - 2) < 0.2:
                return True
    return False


def clock_of_contacts(table: Table, options: ReadOptions) -> int | None:
    """Beside stride lengths alone, a column of time that gives the strides' durations beyond doubt."""
    for column in table.named(_STARTS):
        with suppress(InputError):
            times = table.numbers([column])[0]
            if rises_like_contacts(times):
                apart_s = float(np.nanmedian(np.diff(times))) * TIME_S.get(table.unit(column), 1)
                is_clear = options.rows_are or options.gait == "running" or _cadence_shows_strides(table, apart_s)
                if apart_s <= _APART_S[1] and (is_clear or apart_s >= SHORTEST_WALKING_STRIDE_S):
                    return column
    return None


def split_at_pauses(table: Table, rows: Rows) -> Rows:
    """Of rows that give their own durations, start a new bout wherever the clock beside them jumps ahead."""
    for column in [*table.named(CONTACTS), *table.named(_STARTS)][:1]:
        with suppress(InputError):
            rises = np.diff(running_times(table, column)[rows.at])
            if rises.size >= 5 and np.mean(rises > 0) >= 0.9:
                same_bout = np.diff(rows.bouts) == 0
                if (pauses := same_bout & (rises > _PAUSE_STRIDES * np.nanmedian(rises))).any():
                    table.note(
                        f"{table.title(column)} shows {counted(pauses.sum(), 'pause')}. A new bout starts after each."
                    )
                    return Rows(rows.at, np.cumsum(np.append(True, pauses | ~same_bout)), rows.feet)
    return rows


def _are_steps(table: Table, apart_s: float, options: ReadOptions) -> bool:
    """Whether contacts this far apart are of both feet."""
    if options.rows_are:
        return options.rows_are == "steps"
    if apart_s < SHORTEST_STRIDE_S:
        return True
    if _cadence_shows_strides(table, apart_s):
        return False
    if apart_s < SHORTEST_WALKING_STRIDE_S and options.gait == "walking":
        cause = f"the contacts are {apart_s:.2f} s apart, as are the steps of a walk and the strides of a run"
        raise table.fault(f"{cause}. Set {table.option('rows_are')} to steps or strides.")
    table.note(f"The contacts are {apart_s:.2f} s apart, and were taken as one foot's. If not, set `rows_are: steps`.")
    return False


def _every_other(bouts: Indices) -> Indices:
    """The first, third, ... row of each bout."""
    return np.flatnonzero((np.arange(bouts.size) - np.searchsorted(bouts, bouts)) % 2 == 0)


def between_contacts(table: Table, times_s: Array, rows: Rows, options: ReadOptions) -> tuple[Rows, Array]:
    """The rows at which one foot's strides start, and the strides' durations. A pause starts a new bout."""
    if rows.has_both_feet:
        rows = rows[rows.feet == chosen_foot(table, rows, options)]
    rows = rows[np.arange(np.flatnonzero(np.isfinite(times_s[rows.at]))[-1] + 1)]  # a shorter column is padded
    if (untimed := rows.at[np.isnan(times_s[rows.at])]).size:
        contacts = f"{counted(untimed.size, 'contact')}, the first at {table.where(int(untimed[0]))}"
        table.note(f"There is no time for {contacts}. A stride that starts or ends at one counts as missing.")
    intervals_s = np.diff(times_s[rows.at])
    apart_s, same_bout = float(np.nanmedian(intervals_s)), np.diff(rows.bouts) == 0
    if (back := np.flatnonzero(same_bout & (intervals_s <= 0))).size:
        cure = "Sort the rows by time, or number the walks in a column called bout."
        raise table.fault(f"this contact is not after the one above. {cure}", rows.at[back[0] + 1])
    pauses = same_bout & (intervals_s > _STOP_INTERVALS * apart_s)
    if pauses.any():
        table.note(f"The contacts show {counted(pauses.sum(), 'pause')}. A new bout starts after each.")
    rows = Rows(rows.at, np.cumsum(np.append(True, pauses | ~same_bout)), rows.feet)
    if not rows.first_foot and _are_steps(table, apart_s, options):
        table.note("A row is a step, so every other contact of a bout was taken.")
        rows = rows[_every_other(rows.bouts)]
    whole = np.flatnonzero(np.diff(rows.bouts) == 0)
    strides_s = np.diff(times_s[rows.at])[whole].round(9)
    off = np.zeros(whole.size, dtype=bool)
    for own in groups_of([rows.bouts[whole]]):
        off[own] = off_pace(strides_s[own])
    if off.any():
        cause = "about twice or half as long as the others, so a contact is missing or is one too many"
        table.note(f"Left out {off.sum()} of {off.size} strides, which are {cause}.")
    return rows[whole], np.where(off, np.nan, strides_s)


def step_pairs(table: Table, rows: Rows, options: ReadOptions) -> tuple[Rows, Indices]:
    """The row of each stride's first step, and that of its second."""
    table.note("A row is a step, so each two steps were added up to a stride. If not, set `rows_are: strides`.")
    firsts = _every_other(rows.bouts)
    if rows.has_both_feet:
        if np.mean(rows.feet[1:] != rows.feet[:-1]) < 0.5:
            raise table.fault("the steps of the two feet do not alternate. Sort the rows by time.")
        firsts = np.flatnonzero(rows.feet == chosen_foot(table, rows, options))
    elif rows.first_foot:
        cure = f"To analyse them as they are, name their column in {table.option('columns.step_time')}."
        raise table.fault(f"the steps of one foot make no strides. {cure}")
    firsts = firsts[firsts + 1 < rows.at.size]
    alternate = (rows.feet[firsts] != rows.feet[firsts + 1]) | (rows.feet[firsts] == "")
    firsts = firsts[alternate & (rows.bouts[firsts] == rows.bouts[firsts + 1])]
    return rows[firsts], rows.at[firsts + 1]


def _starts_of_steps_s(table: Table, rows: Rows, stride_s: Array) -> Array | None:
    """Each row's start, if some column shows that rows follow each other by half a stride."""
    for column in [*table.named(CONTACTS), *table.named(_STARTS)]:
        with suppress(InputError):
            starts = table.numbers([column])[0, rows.at]
            rises = np.diff(starts)
            if np.isfinite(rises).sum() < 5 or np.nanstd(rises) == 0:
                continue
            for size in (TIME_S[table.unit(column)],) if table.unit(column) in TIME_S else (1, 1e-3):
                if abs(np.nanmedian(rises) * size / np.nanmedian(stride_s) - 0.5) < 0.08:
                    return starts * size
            # In frames of an unknown rate, it shows in that the stride times vary with every two rises, and not one.
            size = np.nanmedian(stride_s) / np.nanmedian(rises[1:] + rises[:-1]) if np.nanmedian(rises) > 0 else 0
            of_two = np.nanmean(np.abs((rises[1:] + rises[:-1]) * size - stride_s[:-2]).clip(max=0.1))
            if size and of_two < 0.5 * np.nanmean(np.abs(2 * rises * size - stride_s[:-1]).clip(max=0.1)):
                return starts * size
    return None


def _overlap(table: Table, rows: Rows, stride_s: Array) -> bool:
    """Whether each stride time is the sum of the step times of two neighbouring rows."""
    for column in table.named(STEP_TIME):
        with suppress(InputError):
            steps = table.numbers([column])[0, rows.at]
            sums = steps[1:] + steps[:-1]
            for strides in (stride_s[1:], stride_s[:-1]):
                known = np.isfinite(sums + strides)
                varies = known.sum() > 9 and np.ptp(sums[known]) > 0 and np.ptp(strides[known]) > 0
                if varies and np.mean(np.abs(_scaled(sums[known]) - _scaled(strides[known])) < 0.1) > 0.8:
                    return True
    return False


def _may_overlap(table: Table, stride_s: Array) -> bool:
    """Whether the rows may be both feet's strides.

    Either they are numbered as steps, or a change tends to be undone two rows later. That happens when neighbouring
    rows share a step: one long step lengthens two strides in a row.
    """
    changes = np.diff(stride_s[np.isfinite(stride_s)])
    if changes.size < 40 or not changes.any():
        return bool(table.named(_STEP_NUMBER))
    changes = changes.clip(*np.percentile(changes, [5, 95]))
    least = max(0.3, 4 / np.sqrt(changes.size))
    return bool(table.named(_STEP_NUMBER) or changes[2:] @ changes[:-2] < -least * (changes @ changes))


def _scaled(values: Array) -> Array:
    """The departures from the median, in median absolute deviations."""
    relative = values / np.median(values) - 1
    return relative / max(float(np.median(np.abs(relative))), 0.005)


def _one_after_another(starts_s: Array, stride_s: Array, bouts: Indices) -> Indices:
    """Of overlapping strides, those that start where the last one ended. So a missed step changes no foot."""
    kept: list[int] = []
    free_s = -np.inf
    for row, duration_s in enumerate(np.where(np.isnan(stride_s), np.nanmedian(stride_s), stride_s)):
        if not kept or bouts[row] != bouts[kept[-1]] or starts_s[row] >= free_s or starts_s[row] < starts_s[kept[-1]]:
            kept.append(row)
            free_s = starts_s[row] + 0.8 * duration_s if np.isfinite(starts_s[row]) else -np.inf
    return np.array(kept)


def of_one_foot(table: Table, rows: Rows, stride_s: Array | None, options: ReadOptions) -> Rows:
    """Of rows that each describe a whole stride, those of one foot."""
    if rows.has_both_feet:
        return rows[rows.feet == chosen_foot(table, rows, options)]
    if options.rows_are == "strides" or rows.first_foot:
        return rows
    starts_s = None if stride_s is None else _starts_of_steps_s(table, rows, stride_s)
    if stride_s is not None and starts_s is not None:
        chosen = _one_after_another(starts_s, stride_s, rows.bouts)
    elif options.rows_are == "steps" or (stride_s is not None and _overlap(table, rows, stride_s)):
        chosen = _every_other(rows.bouts)
    else:
        if stride_s is not None and _may_overlap(table, stride_s):
            table.note(
                "The rows may be both feet's strides, which overlap. If so, set `rows_are: steps`. "
                "If not, set `rows_are: strides`."
            )
        return rows
    table.note(f"A row is a step, so the strides overlap. Took one foot's: {chosen.size} of {rows.at.size} rows.")
    return rows[chosen]


def time_columns(table: Table) -> list[int]:
    """The columns that may give the times of a list of contacts."""
    return table.named(_STARTS | {"times", "t", "frame"}) if event_column(table) is not None else []
