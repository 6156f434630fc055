"""Find the separate tests and walks in one table of strides or measures, and label its rows with them.

A difference between two walks is not drift, so they must not be analysed as one series.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask, groups_of
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.held import HeldTable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers import stride_rows
from gaitdrift.io.readers.columns import holds_numbers
from gaitdrift.io.readers.labels import clean_label, label_cells, label_columns
from gaitdrift.io.readers.names import CONDITION, RECORDS, SUBJECT, numbered
from gaitdrift.phrases import listed

Starts = dict[int, Mask]  # for each column that shows any, the rows at which it starts anew

_COUNTERS = numbered("step", "stride", "cycle", "stance", "footfall", "footfallobject")
_TEST_NAMES = {"test", "testname", "task", "taskname"}
_COMMENTS = {"comment", "comments", "memo", "note", "notes"}
_PATIENTS = numbered("ptrecord", "patientid", "ptid")
_MOST_IN_A_PASS = 10  # strides of one foot, as on a walkway
_FEWEST_IN_A_RECORD = 2  # rows, on average; a number that changes more often counts the rows


def _cells(table: Table, column: int) -> np.ndarray:
    levels, codes = np.unique(table.texts(column), return_inverse=True)
    return np.array([clean_label(level) for level in levels], dtype=str)[codes]


def _filled_down(cells: np.ndarray, marks: Mask) -> np.ndarray:
    """Each row gets the cell of the last marked row."""
    return cells[np.maximum.accumulate(np.where(marks, np.arange(cells.size), 0))]


def _is_sparse(cells: np.ndarray) -> bool:
    """Whether only the first row of each block is filled in, as GAITRite does for a test."""
    return bool(cells[0] and np.mean(cells != "") <= 1 / _FEWEST_IN_A_RECORD)


def _sequences(table: Table, declared: Mapping[str, Any], count: int) -> list[Indices]:
    """The rows that follow one another in time: those of one recording, and of one foot if feet are listed apart."""
    labels = [np.array(label_cells(table, column)) for column in label_columns(table, declared).values()]
    sequences = groups_of([np.zeros(count), *labels])
    for column in stride_rows.foot_columns(table, declared):
        cells = _cells(table, column)
        if sum(np.count_nonzero(cells[rows[1:]] != cells[rows[:-1]]) for rows in sequences) < count / 4:
            labels.append(cells)
    return groups_of([np.zeros(count), *labels])


def _changes(cells: np.ndarray, sequences: Sequence[Indices]) -> Mask:
    found = np.zeros(cells.size, dtype=bool)
    for rows in sequences:
        known = rows[cells[rows] != ""]
        found[known[1:]] = cells[known[1:]] != cells[known[:-1]]
    return found


def _restarts(values: Array, sequences: Sequence[Indices], *, counts: bool) -> Mask:
    """Where a clock or a counter falls back and goes on from there. One misplaced row is no new start."""
    found, falls, rises = np.zeros(values.size, dtype=bool), np.zeros(values.size, dtype=bool), []
    for rows in (rows[np.isfinite(values[rows])] for rows in sequences):
        own = values[rows]
        rises.append(np.diff(own))
        falls[rows[1:]] = own[1:] < 0.8 * own[:-1]
        found[rows[2:-1]] = (own[2:-1] < own[1:-2]) & (own[2:-1] <= own[:-3]) & (own[3:] <= own[1:-2])
    steps = np.concatenate(rises)
    if not counts and np.mean(falls) > 0.15 and falls.sum() == np.count_nonzero(steps < 0) > 2:
        # Passes of two or three steps rise by a step's time each. Shuffled rows fall as often, but rise by anything.
        ahead = steps[steps > 0]
        if ahead.size >= falls.sum() and np.mean(np.abs(ahead / np.median(ahead) - 1) < 0.3) >= 0.9:
            return falls
    if not found.any() or np.mean(steps == 1 if counts else steps > 0) < 0.3:
        return found & False
    # A measure that only shares the name, such as a duration called "time", falls as often as it rises.
    in_order = np.count_nonzero(steps < 0) < 1.5 * found.sum() + 0.05 * steps.size
    return found & in_order & (np.mean(steps < 0) <= (0.5 if counts else 0.25))


def _whole_numbers(table: Table, column: int) -> list[int]:
    """A column's first cells, if all are whole numbers of no unit."""
    cells = [cell.removesuffix(".0") for cell in table.first_cells(column) if not is_missing(cell)]
    return [*map(int, cells)] if table.unit(column) in ("", "frames") and all(map(str.isdecimal, cells)) else []


def counter_columns(table: Table) -> list[int]:
    """The columns that number the rows. "Stance" and "Stride" may instead be a duration and a length."""
    named = [*table.named(_COUNTERS), *(column for column, name in enumerate(table.names) if name == "#")]
    numbers = {column: _whole_numbers(table, column) for column in named}
    return [c for c, own in numbers.items() if own and (min(own) < 10 or np.mean(np.diff(own, prepend=0) >= 0) > 0.8)]


def _clocks_and_counters(table: Table, declared: Mapping[str, Any]) -> Iterator[tuple[int, Array, bool]]:
    clocks = stride_rows.clock_columns(table)
    if declared.get("time", "none") != "none":
        clocks = [table.find(declared["time"], "columns.time")]
    for column in dict.fromkeys([*clocks, *counter_columns(table)]):
        if holds_numbers(table, column) or table.holds_clock(column):
            with suppress(InputError):  # a bad cell is reported by the reader that needs the column
                yield column, stride_rows.running_times(table, column), column not in clocks


def _starts(table: Table, declared: Mapping[str, Any], sequences: Sequence[Indices]) -> tuple[Starts, Mask]:
    """Where walks start, and at which of those rows a new test starts too."""
    starts: Starts = {}
    tests = np.zeros(sum(map(len, sequences)), dtype=bool)
    for column in table.named(RECORDS | _TEST_NAMES):
        cells = _cells(table, column)
        if (changes := _changes(cells, sequences)).mean() < 1 / _FEWEST_IN_A_RECORD:
            starts[column] = changes
            if _is_sparse(cells) or column in table.named(_TEST_NAMES):
                tests |= changes
            elif all(map(str.isdecimal, set(cells))):  # an earlier record below a later one is not its continuation
                tests[1:] |= changes[1:] & (np.diff(cells.astype(float)) < 0)
    restarts = {
        c: _restarts(each, sequences, counts=counts) for c, each, counts in _clocks_and_counters(table, declared)
    }
    if (bout := stride_rows.bout_column(table, declared)) is not None:
        cells = _cells(table, bout)
        restarts = {column: rows & ~_changes(cells, sequences) for column, rows in restarts.items()}
        if all(map(str.isdecimal, set(cells))):  # passes that are numbered anew
            restarts[bout] = np.zeros(cells.size, dtype=bool)
            for rows in sequences:
                restarts[bout][rows[1:]] = np.diff(cells[rows].astype(float)) < 0
            tests |= restarts[bout]
    return {column: rows for column, rows in (starts | restarts).items() if rows.any()}, tests


def _name_subjects(table: HeldTable) -> None:
    """A walkway's export may hold several patients, each named on a first row only."""
    for column in () if table.named(SUBJECT) and table.texts(table.named(SUBJECT)[0])[0] else table.named(_PATIENTS):
        cells = _cells(table, column)
        if cells[0] and len(set(cells) - {""}) > 1:
            table.write(column, _filled_down(cells, cells != ""))
            table.aliases[column] = "subject"
            return


def _name_tests(table: HeldTable, declared: Mapping[str, Any], count: int) -> Mask:
    """Let the column that names the tests give the conditions. Returns the rows at which a name starts."""
    for column in [*table.named(_TEST_NAMES), *table.named(_COMMENTS)]:
        cells = _cells(table, column)
        if all(map(is_number, set(cells) - {""})):
            continue
        whole = _sequences(table, {**declared, "condition": "none", "trial": "none"}, count)
        starts, tests = _starts(table, declared, whole)
        tests[[rows[0] for rows in whole]] = True
        begins = (cells != "") if "" in cells else _changes(cells, whole)
        is_comment = column in table.named(_COMMENTS)
        if is_comment and (begins & ~np.any([tests, *starts.values()], axis=0)).any():
            continue  # a remark within a walk, such as "stumbled"
        if is_comment and not cells[0] and (begins & ~tests).any():
            continue  # remarks on some walks
        filled = _filled_down(np.where(cells == "", "unnamed", cells), tests | begins)
        if len(set(filled)) > 1 and _changes(filled, whole).mean() < 1 / _FEWEST_IN_A_RECORD:
            table.write(column, filled)
            table.causes[column] = f"{table.title(column)} names several tests"
            if not table.named(CONDITION):
                table.aliases[column] = "condition"
                if "condition" not in declared:
                    tests_named = listed(list(dict.fromkeys(filled)), 4)
                    table.note(f"Took the tests that {table.title(column)} names ({tests_named}) as conditions.")
            return begins
    return np.zeros(count, dtype=bool)


def _counted(starts: Mask, sequences: Sequence[Indices]) -> Indices:
    """The number of each row's walk or test within its recording, from 1."""
    numbers = np.ones(starts.size, dtype=np.intp)
    for rows in sequences:
        numbers[rows[1:]] += np.cumsum(starts[rows[1:]])
    return numbers


def _subdivide(table: HeldTable, role: str, column: int | None, numbers: Indices, cause: str) -> None:
    """Number the trials or the bouts, within those that the table has."""
    cells = numbers.astype(str).tolist()
    if column is None:
        column = table.add_column(role)
    else:
        cells = [f"{own}.{number}" if own else number for own, number in zip(table.texts(column), cells, strict=True)]
    table.write(column, cells)
    table.causes[column] = cause


def _are_passes(table: Table, declared: Mapping[str, Any], walks: Indices, sequences: Sequence[Indices]) -> bool:
    """Whether the walks are so short that only several together make a series."""
    feet = [_cells(table, column) for column in stride_rows.foot_columns(table, declared)]
    sizes = [len(own) for rows in sequences for own in groups_of([walks[rows], *(each[rows] for each in feet)])]
    return bool(np.median(sizes) <= _MOST_IN_A_PASS)


def label_walks(table: HeldTable, declared: Mapping[str, Any], *, has_bouts: bool) -> None:
    """Give the table a condition for each named test, and a trial for each walk.

    With `has_bouts`, the short passes of one test stay together, as the bouts of one trial.
    """
    if not table.has_header or not (count := len(table.texts(0))):
        return
    _name_subjects(table)
    named = _name_tests(table, declared, count)
    sequences = _sequences(table, declared, count)
    starts, tests = _starts(table, declared, sequences)
    walks = _counted(np.any([named, tests, *starts.values()], axis=0), sequences)
    if walks.max() == 1:
        return
    first = int(np.argmax(walks > 1))
    shown_by = listed(list(dict.fromkeys(table.title(column) for column in starts if starts[column][first])), 3)
    cause = f"a new walk starts at {table.where(first)}" + (f", as shown by {shown_by}" if shown_by else "")
    trials, is_joined = walks, declared.get("trial") == "none"
    if has_bouts and declared.get("bout") != "none" and (is_joined or _are_passes(table, declared, walks, sequences)):
        trials = _counted(named | tests, sequences)
        _subdivide(table, "bout", stride_rows.bout_column(table, declared), walks, cause)
        table.note(f"The table holds several walks: {cause}. Each is taken as a bout of one recording.")
    elif is_joined:
        table.note(f"The table holds several walks: {cause}. They are taken together, since columns.trial is none.")
    else:
        table.note(f"The table holds several walks: {cause}. Each is a trial of its own.")
    if trials.max() > 1 and not is_joined:
        _subdivide(table, "trial", label_columns(table, declared).get("trial"), trials, cause)


def describing_columns(table: Table) -> list[int]:
    """The columns that say which walk a row is of, or when it was recorded. They are no measures or factors."""
    stamps = [column for column in range(len(table.names)) if table.holds_clock(column)]
    tests = table.causes if isinstance(table, HeldTable) else ()
    records = [column for column in table.named(RECORDS | _PATIENTS) if _whole_numbers(table, column)]
    return [*stamps, *tests, *records, *counter_columns(table)]
