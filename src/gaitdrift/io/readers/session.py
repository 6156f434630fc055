"""Where a recording stands in its subject's session: its period, or the time at which it starts."""

import datetime as dt
import re
from collections.abc import Collection, Sequence

import numpy as np

from gaitdrift.io.formats.cells import CellError, is_clock, is_missing, is_number, shown, to_seconds
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.names import TIME_S, key_of

_MOST_PERIODS = 200  # so that a stride's period in milliseconds is not taken for one
_DAY_S = 86_400
_SERIAL_DAYS = (32_000, 60_000)  # as spreadsheets count them: from 1987 to 2064
_SOONEST_RESTART_S = 30
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DATE = re.compile(r"(\d{1,4})([-/.])(\d\d?|[A-Za-z]{3})\2(\d{1,4})")


def with_plain_date(text: str) -> str:
    """Write `14 March 2024` or `Mar 14, 2024` as 14-Mar-2024, and drop a comma between a date and its time."""
    month = rf"({'|'.join(_MONTHS)})[a-z]*\.?"
    text = re.sub(rf"\b(\d\d?)\.? {month},? (\d{{4}})", r"\1-\2-\3", text, flags=re.IGNORECASE)
    text = re.sub(rf"\b{month} (\d\d?),? (\d{{4}})", r"\2-\1-\3", text, flags=re.IGNORECASE)
    return re.sub(r"(?<=\d), (?=\d\d?:)", " ", text)


def period_of(label: str) -> int | None:
    """The number in a label such as `2` or `02`, if it counts from 1."""
    found = re.fullmatch(r"(\d{1,3})([.,]0*)?", label.strip(), re.ASCII)
    return int(found[1]) if found and 1 <= int(found[1]) <= _MOST_PERIODS else None


def are_periods(labels: Collection[str]) -> bool:
    """Whether labels number a subject's recordings. Words such as `pre` and `post` are a factor's levels."""
    return bool(labels) and all(map(period_of, labels))


def period_column(table: Table) -> int | None:
    """The column `period` of a table of strides, curves or measures, if it numbers the recordings."""
    for column in table.named({"period"})[:1]:
        if not table.unit(column) and are_periods({cell for cell in table.texts(column) if not is_missing(cell)}):
            return column
    return None


def periods_in(table: Table, column: int) -> list[int | None]:
    """A sheet's column of periods; or an empty list if it holds words, and so is a factor."""
    if not all(is_number(cell) or is_missing(cell) for cell in table.texts(column)):
        return []
    values = table.numbers([column])[0]
    for row in np.flatnonzero((values < 1) | (values % 1 > 0)):
        cure = "Write 1 for a subject's first recording, 2 for the second, and so on."
        raise table.fault(f"{values[row]:g} cannot be a period. {cure}", int(row))
    return [None if np.isnan(value) else int(value) for value in values]


def start_column(table: Table) -> int | None:
    """A sheet's column of starts. A bare `start` may be a frame, so it needs a unit of time or clock times."""
    for column in table.named({"starts", "start", "starttime"}):
        if key_of(table.names[column]) != "start" or table.unit(column) in TIME_S or table.holds_clock(column):
            return column
    return None


def table_start_column(table: Table) -> int | None:
    """The column `start_s` of a table of strides or curves. Other names, such as `start`, are a stride's own start."""
    return next((column for column in table.named({"start", "starts"}) if table.unit(column) == "s"), None)


def _day(date: re.Match[str], day_first: bool) -> int:
    """The number of a day. Raises ValueError if there is no such date."""
    first, _, middle, last = date.groups()
    month = _MONTHS.index(middle.lower()) + 1 if middle.isalpha() else int(middle)
    if len(first) == 4:
        return dt.date(int(first), month, int(last)).toordinal()
    year = int(last) + 2000 * (len(last) < 3)
    return (dt.date(year, month, int(first)) if day_first else dt.date(year, int(first), month)).toordinal()


def _days(table: Table, column: int, cells: Sequence[str], subjects: Sequence[str]) -> np.ndarray:
    """The days since each row's subject was first recorded. 01/02/2024 is read both ways, which must agree."""
    dates, readings = [DATE.match(cell) for cell in cells], []
    if not any(dates):
        return np.zeros(len(cells))
    for row in (row for row, date in enumerate(dates) if cells[row] and not date):
        raise table.fault(f"{shown(cells[row])} has no date, though other starts do. Add it.", row)
    may_swap = any(date and date[2] != "." and date[3].isdecimal() for date in dates)
    for day_first in (True, False)[: 1 + may_swap]:
        try:
            days = np.array([_day(date, day_first) if date else np.nan for date in dates])
        except ValueError:
            continue
        readings.append(_since_first(days, subjects))
    if not readings or not np.array_equal(readings[0], readings[-1], equal_nan=True):
        cause = "may have the day or the month first" if readings else "are not all dates of one form"
        raise table.fault(f"the dates in {table.title(column)} {cause}. Write them as 2024-03-01 10:30:00.")
    return readings[0]


def _since_first(values: np.ndarray, subjects: Sequence[str]) -> np.ndarray:
    owners, since = np.array(subjects), values.astype(float)
    for subject in set(subjects):
        since[owners == subject] -= np.fmin.reduce(values[owners == subject])
    return since


def starts_in(table: Table, column: int, subjects: Sequence[str]) -> list[float | None]:
    """Each row's start in s. Numbers are taken as they are. Clock times count from the subject's earliest."""
    cells = ["" if is_missing(cell) else with_plain_date(cell.strip()) for cell in table.texts(column)]
    if not any(map(is_clock, cells)):
        if (unit := table.unit(column) or "s") not in TIME_S:
            raise table.fault(f"{table.title(column)} is in {unit}. Give it in s, or as a clock time.")
        starts_s = table.numbers([column])[0] * TIME_S[unit]
        for row in np.flatnonzero(starts_s < 0):
            raise table.fault(f"{starts_s[row]:g} cannot be start_s. Count from the session's beginning.", int(row))
        known, since = starts_s[np.isfinite(starts_s)], _since_first(starts_s, subjects)
        is_like_days = (known % 1).any() and _SERIAL_DAYS[0] < known.min() and known.max() < _SERIAL_DAYS[1]
        if is_like_days and ((since > 0) & (since < _SOONEST_RESTART_S)).any():
            cure = "Format the cells as dates with times, as in 2024-03-01 10:30:00."
            raise table.fault(f"{table.title(column)} holds a spreadsheet's day numbers, and not seconds. {cure}")
        return [None if np.isnan(each) else float(each) for each in starts_s]
    # 10:30 is a time of day, unless the column starts near zero or runs past 23 as a stopwatch does.
    short = [re.fullmatch(r"(.*[T ])?(\d+):\d\d( ?[AP]M)?", cell, re.IGNORECASE) for cell in cells]
    bare = [int(each[2]) for each in short if each and not each[1] and not each[3]]
    is_stopwatch = bool(bare) and not 5 <= min(bare) <= max(bare) <= 23
    if bare:
        taken = "minutes and seconds" if is_stopwatch else "hours and minutes"
        table.note(f"The times in {table.title(column)} were taken as {taken}. If not, write them as 10:30:00.")
    if not is_stopwatch:
        cells = [re.sub(r"(:\d\d)", r"\1:00", cell) if each else cell for cell, each in zip(cells, short, strict=True)]
    try:
        clock_s = to_seconds(cells)
    except CellError as error:
        raise table.fault(f"in {table.title(column)}, {error}.", error.index) from None
    starts_s = _since_first(clock_s + _DAY_S * _days(table, column, cells, subjects), subjects)
    return [None if np.isnan(each) else round(float(each), 6) for each in starts_s]
