"""Curves from a table: a row a curve, a column a curve, or one long column."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import product

import numpy as np

from gaitdrift.arrays import Array, Indices
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.angles import (
    ONLY_MEASURE,
    has_signals,
    is_angle,
    joint_columns,
    measure_columns,
    references_in,
    trial_of,
)
from gaitdrift.io.readers.columns import holds_numbers, refuse_unknown_roles, time_column
from gaitdrift.io.readers.labels import LABEL_WORDS, LABELS, label_columns, row_labels
from gaitdrift.io.readers.names import key_of
from gaitdrift.io.readers.session import period_column, table_start_column
from gaitdrift.io.readers.traces import Trace, Traces
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import counted, listed

_CYCLE_AXIS = {"percent", "pct", "gaitcycle", "cycle", "stance", "node", "phase", "percentcycle", "percentgaitcycle"}
_FEWEST_SAMPLES = 4
_FEWEST_FOR_A_RATE = 200  # rows, where their stamps are too rounded or uneven to place them one by one


@dataclass
class Curve:
    """`labels` holds what the table says of subject, condition and trial, and `group` if it has that column."""

    values: Array
    labels: dict[str, str] = field(default_factory=dict)
    where: str = ""
    units: str = ""
    measure: str = ONLY_MEASURE
    is_angle: bool = False  # by its name or its unit
    is_knee: bool = False
    trace: Callable[[], Trace] | None = None  # for a column that may be a continuous recording
    file: int = 0  # among its recording's


def smoothness(values: Array) -> float:
    """The median correlation of a row's neighbouring values."""
    rows = [row[np.isfinite(row)] for row in values[:200]]
    rows = [row for row in rows if row.size > 1 and row.std() > 0]
    return float(np.median([1 - np.mean(np.diff(row) ** 2) / (2 * row.var()) for row in rows])) if rows else 1.0


def _unnamed_labels(table: Table, options: ReadOptions) -> dict[str, int]:
    """Without a header, the first columns are labels if they hold text, or counts where the samples have fractions."""

    def is_label(column: int) -> bool:
        cells = [cell for cell in table.first_cells(column) if not is_missing(cell)]
        return not all(map(is_number, cells)) or all(cell.isdecimal() for cell in cells)

    count = next((column for column in range(len(table.names)) if not is_label(column)), None)
    if count is None:  # the samples are whole numbers too
        count = max(
            (column + 1 for column in range(len(table.names))[:3] if not holds_numbers(table, column)), default=0
        )
    while count and set(table.first_cells(count - 1)) == {"0"}:  # curves that start at zero
        count -= 1
    if count == 3:
        table.note("There is no header, so the first three columns were taken as subject, condition and trial.")
        return {"subject": 0, "condition": 1, "trial": 2}
    if count and options.curves_in != "rows":
        example = "{condition: 1, subject: 2}" if count > 1 else "{trial: 1}"
        cure = f"Set {table.option('columns')}, as in {example}; or, if they are samples, curves_in: rows."
        raise table.fault(
            f"no header, and the first {count} column{'s look' if count > 1 else ' looks'} like labels. {cure}"
        )
    return {}


def _sample_columns(table: Table, others: list[int]) -> list[int]:
    """The columns that are numbered like the last one (t1, t2, ...), and those without a name that follow."""
    titled = [column for column in others if table.names[column]]
    if not titled:
        after = max((column for column, name in enumerate(table.names) if name), default=-1)
        return [column for column in others if column > after]
    shapes = {column: re.sub(r"[-+]?\d+([.,]\d+)?", "#", table.names[column]).casefold() for column in titled}
    commonest = Counter(reversed(shapes.values())).most_common(1)[0][0]
    alike = [column for column in titled if shapes[column] == commonest]
    samples = alike + [column for column in others if column > titled[-1] == alike[-1]]
    if len(alike) == 1 and len(samples) >= _FEWEST_SAMPLES:
        table.note(f"{table.title(alike[0])} was taken as the first sample. If it is not one, remove that column.")
    numbers = [re.findall(r"\d+", table.names[column])[-1:] for column in alike]
    if all(numbers) and not any(re.search(r"\d[.,]\d|-\d", table.names[column]) for column in alike):
        order = [int(number[0]) for number in numbers]
        if order != sorted(order) and len(samples) == len(alike):  # t1, t10, t100, t11: sorted as text
            table.note("The sample columns were put in the order of their numbers.")
            samples = [column for _, column in sorted(zip(order, alike, strict=True))]
    if len(samples) >= _FEWEST_SAMPLES and (unused := [table.title(c) for c in titled if shapes[c] != commonest]):
        table.note(f"Not samples of the curves, so not used: {listed(unused, 6)}.")
    return samples


def _axis_column(table: Table, others: list[int], options: ReadOptions) -> int | None:
    """The column of time or percent that shows the samples to run down the table."""
    if "time" in options.columns:
        return time_column(table, options.columns["time"])
    named = [c for c in others[:2] if _is_percent(table, c)]
    time = time_column(table)
    return time if time in others else next(iter(named), None)


def _in_rows(table: Table, samples: list[int], labels: dict[str, list[str]], options: ReadOptions) -> list[Curve]:
    values = table.numbers(samples)
    named = sum(bool(table.names[column]) for column in samples)
    if _FEWEST_SAMPLES <= named < len(samples) / 1.5 and not np.nansum(values % 1):
        cure = "With decimal commas, separate cells by semicolons or tabs."
        raise table.fault(f"{len(samples)} whole numbers in a row, under {named} names. {cure}")
    in_doubt = not options.curves_in and values.shape[1] >= 20 and not labels.keys() & LABELS.keys()
    if in_doubt and smoothness(values.T) < 0.6 and smoothness(values) > 0.9:
        cause = "the values run smoothly down the columns, not along the rows"
        raise table.fault(f"{cause}. Set {table.option('curves_in')} to columns, or to rows.")
    units = table.unit(samples[0])
    return [
        Curve(curve, {role: cells[row] for role, cells in labels.items()}, table.where(row), units)
        for row, curve in enumerate(values.T)
    ]


def _places(table: Table, position: Array, first_row: int) -> Indices:
    """Each row's sample number, so that a dropped row leaves a gap and does not shift the rest of its curve."""
    steps = np.diff(position)
    if not steps.size or np.isnan(steps).any():
        return np.arange(position.size)
    places = np.cumsum([0, *np.maximum(np.round(steps / np.median(steps)), 1)])
    if places[-1] > 2 * position.size:
        raise table.fault("over half of this curve's rows are missing, or they are not evenly spaced.", first_row)
    return places.astype(np.intp)


def _is_percent(table: Table, column: int) -> bool:
    return key_of(table.stems[column]) in _CYCLE_AXIS or "%" in table.names[column]


def _spaced(table: Table, axis: int, position: Array, rows: list[int], series: Array) -> Array:
    if (back := np.flatnonzero(np.diff(position) <= 0)).size:
        cure = "Sort the rows, and give each curve a trial of its own."
        raise table.fault(f"{table.title(axis)} does not rise. {cure}", rows[back[0] + 1])
    places = _places(table, position, rows[0])
    spaced = np.full(places[-1] + 1, np.nan)
    spaced[places] = series
    return spaced


def _column_trials(table: Table, columns: list[int]) -> list[str]:
    """The trial of each of one measure's columns, or "" where they are to be counted."""
    names = [trial_of(table, column) if table.trials else table.stems[column] for column in columns]
    if len(columns) == 1 or not table.trials:
        return names if len(columns) > 1 else [""]
    # Visual3D has a column for each cycle of a trial, under the trial's name.
    return [f"{name}.{names[:at].count(name) + 1}" if names.count(name) > 1 else name for at, name in enumerate(names)]


def _in_columns(
    table: Table,
    measures: Mapping[str, list[int]],
    labels: dict[str, list[str]],
    axis: int | None,
    options: ReadOptions,
) -> list[Curve]:
    """A curve for each column and each combination of labels."""
    columns = [column for own in measures.values() for column in own]
    values = dict(zip(columns, table.numbers(columns), strict=True))
    position = None if axis is None else table.numbers([axis])[0]
    traces = None if axis is not None and _is_percent(table, axis) else Traces(table, options, columns)
    groups = defaultdict(list)
    for row in range(values[columns[0]].size):
        groups[tuple(cells[row] for cells in labels.values())].append(row)
    trials = {c: name for own in measures.values() for c, name in zip(own, _column_trials(table, own), strict=True)}
    measure_of = {column: measure for measure, own in measures.items() for column in own}
    curves, knees = [], joint_columns(table, "knee")
    for (key, rows), column in product(groups.items(), columns):
        series, trace = values[column][rows], cache(partial(traces.trace, column, rows)) if traces else None
        if axis is not None and position is not None:
            try:
                series = _spaced(table, axis, position[rows], rows, series)
            except InputError:
                if not trace or len(rows) < _FEWEST_FOR_A_RATE or np.any(np.diff(position[rows]) < 0):
                    raise
                series = trace().values
        own = dict(zip(labels, key, strict=True))
        if trials[column] and options.columns.get("trial") != "none":
            own["trial"] = trials[column]
        about = table.where(rows[0]), table.unit(column), measure_of[column], is_angle(table, column)
        curves.append(Curve(series, own, *about, column in knees, trace))
    return curves


def _laid_out(table: Table, options: ReadOptions) -> list[Curve]:
    declared, layout = options.columns, options.curves_in
    refuse_unknown_roles(table, declared, [*LABELS, "curve", "time"], "a table of curves")
    columns = label_columns(table, declared)
    if (
        not (table.has_header or declared or layout == "columns")
        and len(table.names) > 1
        and time_column(table) is None
    ):
        columns = _unnamed_labels(table, options)
    columns |= {role: c for role, c in table.first_named({"group": {"group"}}).items() if c not in columns.values()}
    labels = row_labels(table, columns)
    if "condition" not in labels and {"subject", "group"} <= labels.keys():
        pairs = set(zip(labels["subject"], labels["group"], strict=True))
        if len(pairs) > len(set(labels["subject"])):
            cure = "If each group numbers its own people, name them apart, or the tests will pair them."
            table.note(f"Subjects are in several groups each, so the groups were taken as conditions. {cure}")
            labels["condition"] = labels.pop("group")
    of_session = {period_column(table), table_start_column(table)}  # which the listing reads
    others = sorted(set(range(len(table.names))) - {*columns.values(), *table.named(LABEL_WORDS), *of_session})
    axis = None if layout == "rows" else _axis_column(table, others, options)
    if "curve" in declared or has_signals(table):
        return _in_columns(table, measure_columns(table, references_in(declared.get("curve"))), labels, axis, options)
    samples = _sample_columns(table, others)
    numbered = len(samples) >= _FEWEST_SAMPLES
    if numbered and axis in samples and "time" not in declared and layout != "columns":
        axis = None  # "0%" or "time_1" is the first of a row's samples
    if numbered and layout != "columns" and (axis is None or "trial" in labels or key_of(table.stems[axis]) == "cycle"):
        return _in_rows(table, samples, labels, options)
    curves = [column for column in others if column != axis and holds_numbers(table, column)]
    alike = axis is not None and set(curves) <= set(samples)  # trial1, trial2, ... and not hip, knee, ...
    if set(curves) <= set(samples):
        curves = [column for column in samples if column in curves]  # in the order of their numbers
    if curves and layout != "rows" and (len(curves) == 1 or layout == "columns" or alike):
        return _in_columns(table, {ONLY_MEASURE: curves}, labels, axis, options)
    cure = f"Set {table.option('columns.curve')} to those to analyse or, if each column is a trial, curves_in: columns."
    raise table.fault(f"no run of numbered columns to take as a curve's samples. {table.contents()} {cure}")


def read_curves(table: Table, options: ReadOptions) -> list[Curve]:
    """All curves of a table, without the padding at their ends."""
    curves = _laid_out(table, options)
    for curve in curves:
        recorded = np.flatnonzero(np.isfinite(curve.values))
        curve.values = curve.values[: recorded[-1] + 1 if recorded.size else 0]
    sizes = [curve.values.size for curve in curves if curve.values.size]
    if sizes and 0 < (short := sum(size < max(sizes) for size in sizes)) <= len(sizes) / 5:
        table.note(f"{counted(short, 'curve')} shorter than the others' {max(sizes)} samples, and taken as whole.")
    zero_ended = sum(curve.values.size > 3 and not curve.values[-3:].any() for curve in curves)
    if 0 < zero_ended < len(curves):
        table.note(f"{zero_ended} curves end in zeros. If those are padding, set missing_values: [0].")
    return curves
