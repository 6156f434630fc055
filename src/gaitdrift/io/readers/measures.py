"""A table with a row for each cycle and a column for each measure, such as Visual3D's metrics or a user's own."""

import re
from collections import Counter

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, groups_of
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import declared_unit, holds_numbers
from gaitdrift.io.readers.cycle_tables import refuse_several
from gaitdrift.io.readers.factors import is_named
from gaitdrift.io.readers.flaws import note_codes
from gaitdrift.io.readers.labels import LABELS, clean_label, label_columns, row_labels
from gaitdrift.io.readers.logs import log_interval, unix_unit
from gaitdrift.io.readers.names import TIME_S, key_of, side_of
from gaitdrift.io.readers.stride_rows import bout_column, running_times, stray_side
from gaitdrift.io.readers.walks import describing_columns
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

# The columns that describe a cycle, by the keys of their usual names.
_ROLES = {
    "time": {"time", "times", "timestamp", "onset", "zeit", "t", "elapsedtime", "datetime", "firstcontacttime"},
    "side": {"side", "foot", "leg", "limb", "seite", "lr", "leftright", "leftrightfoot"},
    "accepted": {"accepted"},
    "reason": {"reason"},
}
_NO_MEASURES = {
    *("item", "index", "row", "no", "nr", "n", "number", "id", "unnamed0", "frame", "plate", "period", "group"),
    *("time", "times", "sessiontimes", "starts", "ends", "trialorder", "masskg"),
}
# The coordinates and dimensions of the cycles, whose names no measure can have.
_RESERVED = {*_ROLES, *LABELS, "plate", "cycle", "node", "cycle_number", "trial_order", "group", "period"}
_FURTHER_TIMES = ("session_time_s", "start_s", "end_s")  # taken by these very names, as `compare` takes them
_RESERVED |= {"time_s", *_FURTHER_TIMES}
MOST_IN_A_SHORT_TRIAL = 6  # cycles, as on a walkway; such trials are pooled in their order
# gaitdrift's own names for durations, which a heading such as "Contact Time (s)" also gets.
_DURATIONS = {key_of(name): f"{name}_s" for name in ("contact_time", "stride_time", "step_time", "flight_time")}
_YES, _NO = {"true", "1", "yes", "y"}, {"false", "0", "no", "n"}
_FURTHEST_APART_S = 10  # a bare time that rises by more than this from row to row may be in ms or frames
_FEWEST_FOR_A_TOTAL = 20  # rises without a fall, which no measure of single cycles shows


def role_columns(table: Table, options: ReadOptions) -> dict[str, int]:
    """The columns of time, side, acceptance and its reason. A `time` of "pre" and "post" is a label, and no clock."""
    found = table.first_named({role: keys for role, keys in _ROLES.items() if role not in {*options.columns, "time"}})
    if "time" not in options.columns:
        labels = label_columns(table, options.columns).values()
        clocks = [c for c in table.named(_ROLES["time"]) if c not in labels and not _is_of_design(table, c, options)]
        numbers = [c for c in clocks if holds_numbers(table, c)] or [c for c in clocks if table.holds_clock(c)]
        found |= {"time": numbers[0]} if numbers else {}
    declared = {role: options.columns[role] for role in _ROLES if options.columns.get(role, "none") != "none"}
    return found | {role: table.find(column, f"columns.{role}") for role, column in declared.items()}


def _is_of_design(table: Table, column: int, options: ReadOptions) -> bool:
    return any(is_named(table.names[column], name) for name in (*options.design.factors, *options.design.covariates))


def _as_name(heading: str) -> str:
    return re.sub(r"\W+", "_", heading.replace("%", " percent ")).strip("_")


def _short_name(table: Table, column: int) -> str:
    if table.unit(column) == "s" and (usual := _DURATIONS.get(key_of(table.stems[column]))):
        return usual
    return table.names[column] if table.names[column].isidentifier() else _as_name(table.stems[column])


def _names(table: Table, columns: list[int]) -> dict[str, int]:
    """`peak_n` is kept, and `Peak force (N)` becomes `Peak_force`. The unit stays where it tells two measures apart."""
    short = [_short_name(table, column) for column in columns]
    counts, found = Counter(short), dict[str, int]()
    for column, name in zip(columns, short, strict=True):
        if counts[name] > 1 and table.names[column] != name:
            name = _as_name(table.full_name(column))
        name += "_value" * (name in _RESERVED)
        if name in found:
            both = f"columns {found[name] + 1} and {column + 1}"
            raise table.fault(f"{both} would both be the measure {name}. Name each under {table.option('columns')}.")
        found[name] = column
    return found


def _is_numeric(table: Table, column: int) -> bool:
    """A measure may be missing in all of a table's first rows."""
    if holds_numbers(table, column) or not all(map(is_missing, table.first_cells(column)[:50])):
        return holds_numbers(table, column)
    cells = [cell for cell in table.texts(column) if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def measure_columns(table: Table, options: ReadOptions) -> dict[str, int]:
    """The columns that `columns` names; if it names none, every column of numbers that has no other meaning."""
    declared = {name: column for name, column in options.columns.items() if name not in {*_ROLES, *LABELS}}
    if wanted := {name: column for name, column in declared.items() if column != "none"}:
        for name in wanted.keys() & _RESERVED:
            raise table.fault(f'"{name}" describes a cycle, so no measure can be called so. Rename it in `columns`.')
        return {name: table.find(column, f"columns.{name}") for name, column in wanted.items()}
    taken: set[int | None] = {*role_columns(table, options).values(), *label_columns(table, options.columns).values()}
    taken |= {*describing_columns(table), *table.named(_ROLES["time"]), *table.named(_ROLES["side"])}
    taken |= {bout_column(table, {})}
    if options.marker_column:
        taken.add(table.find(options.marker_column, "marker_column"))
    columns = [
        column
        for column, heading in enumerate(table.names)
        if _as_name(heading) and column not in taken
        if key_of(heading.removesuffix("_aerial")) not in _NO_MEASURES and not _is_of_design(table, column, options)
        if not any(is_named(heading, name) for name in declared)
    ]
    numeric = [column for column in columns if _is_numeric(table, column)]
    if spoilt := [
        c for c in columns if c not in numeric and re.match(r"[-+]?\d+[.,]\d+ ?\D+$", table.first_cells(c)[0])
    ]:
        table.note(f"Left out {listed([*map(table.title, spoilt)], 4)}: the cells hold text beside their numbers.")
    if not numeric:
        raise table.fault(f"no column of numbers to analyse. {table.contents()} Set {table.option('columns')}.")
    return _names(table, numeric)


def _times_s(table: Table, column: int, options: ReadOptions, recordings: list[np.ndarray]) -> Array:
    """Times of day and Unix times count from the first row. Other times stay on the table's own clock."""
    times = running_times(table, column)
    if not np.isfinite(times).any():
        return times
    if table.holds_clock(column):
        return times - np.nanmin(times)
    unit, dated = declared_unit(table, column, options, "time", [*TIME_S, "frames"]), unix_unit(np.nanmin(times))
    if unit == "frames":
        if not options.sampling_rate_hz:
            raise table.fault(f"{table.title(column)} counts frames. Set {table.option('sampling_rate_hz')}.")
        return times / options.sampling_rate_hz
    if dated and unit in ("", dated):
        return (times - np.nanmin(times)) * TIME_S[dated]
    rises = np.concatenate([np.diff(np.unique(times[rows][np.isfinite(times[rows])])) for rows in recordings])
    if not unit and rises.size and np.median(rises) > _FURTHEST_APART_S:
        cause = f"{table.title(column)} rises by {np.median(rises):.3g} from row to row, which leaves its unit in doubt"
        raise table.fault(f"{cause}. Set {table.option('units.time')} to s, ms or frames.")
    return times * TIME_S[unit or "s"]


def _accepted(table: Table, column: int) -> np.ndarray:
    cells = [cell.strip().casefold() for cell in table.texts(column)]
    for row, cell in enumerate(cells):
        if cell not in _YES | _NO:
            raise table.fault(f'{table.title(column)} is "{cell}". Write true or false on every row.', row)
    return np.isin(cells, list(_YES))


def _described(table: Table, options: ReadOptions, trials: np.ndarray) -> dict[str, xr.Variable]:
    """The time, side and acceptance of each cycle, as far as the table gives them."""
    roles, found = role_columns(table, options), {}
    if "accepted" in roles:
        found["accepted"] = variable("cycle", _accepted(table, roles["accepted"]), "1", "whether it is analysed")
    for role in ("side", "reason"):
        if role in roles:
            cells = [clean_label(cell) for cell in table.texts(roles[role])]
            found[role] = text_variable("cycle", [side_of(c) or c for c in cells] if role == "side" else cells, role)
    if "side" in found and (stray := stray_side(sides := found["side"].values)) is not None:
        cause = (
            f'{table.title(roles["side"])} is "{sides[stray]}" at {table.where(stray)}, which is neither left nor right'
        )
        table.note(f"{cause}. Such rows are analysed as a side of their own. If it is a slip, correct the cell.")
    for name in (name for name in _FURTHER_TIMES if name in table.names and options.columns.get(name) != "none"):
        found[name] = variable("cycle", table.numbers([table.names.index(name)])[0], "s", name)
    if "time" not in roles:
        for column in table.named(_ROLES["time"]) if "time" not in options.columns else ():
            if table.first_cells(column)[0][:1].isdigit() and not _is_of_design(table, column, options):
                table.note(f"{table.title(column)} holds no plain numbers or times, so the rows were taken in order.")
        return found
    series = groups_of([trials, *([found["side"].values] if "side" in found else [])])
    if np.isfinite(times_s := _times_s(table, roles["time"], options, series)).any():
        title, analysed = table.title(roles["time"]), found["accepted"].values if "accepted" in found else True
        to_none = f"set {table.option('columns.time')} to none."
        for row in np.flatnonzero(np.isnan(times_s) & analysed):
            raise table.fault(f"{title} is empty, though other cycles have a time. Fill it in, or {to_none}", int(row))
        if any((np.diff(times_s[rows]) < 0).any() for rows in series):
            table.note(f"The rows were put in the order of {title}. If that column is not a time, {to_none}")
        if np.nanmax(times_s) > np.nanmin(times_s):
            found["time_s"] = variable("cycle", times_s, "s", "time of the cycle")
    return found


def _only_adds_up(values: Array) -> bool:
    rises = np.diff(values[np.isfinite(values)])
    return bool((rises >= 0).all() and np.count_nonzero(rises) >= _FEWEST_FOR_A_TOTAL)


def read_measures(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, int]]:
    """One recording's rows, and the column of each measure."""
    columns, of_labels = measure_columns(table, options), label_columns(table, options.columns)
    values = table.numbers(list(columns.values()))
    labels = row_labels(table, {role: column for role, column in of_labels.items() if role == "trial"})
    trials = np.array(labels.get("trial", [""] * values.shape[1]))
    is_pooled = max(map(len, groups_of([trials])), default=0) <= MOST_IN_A_SHORT_TRIAL
    refuse_several(table, {role: column for role, column in of_labels.items() if role != "trial" or not is_pooled})
    if apart := log_interval(table):
        table.note(f'The rows are {apart}. If they are not single cycles, read "cycle" in the report as a row.')
    measures = {}
    for (name, column), own in zip(columns.items(), values, strict=True):
        if _only_adds_up(own) and name not in options.columns and not all(map(_only_adds_up, values)):
            table.note(f"{table.title(column)} only rises, as a clock or a distance does, and was left out.")
            continue
        label = name if name == table.names[column] or name in options.columns else table.stems[column]
        measures[name] = variable("cycle", own, table.unit(column) or "1", label)
        if missing := np.count_nonzero(np.isnan(own)):
            table.note(f"{table.title(column)} is missing for {missing} of {own.size} cycles.")
        if missing < own.size:
            note_codes(table, column, own)
    coords = _described(table, options, trials)
    if "trial" in labels:
        coords["trial"] = text_variable("cycle", trials, "trial")
    return xr.Dataset(measures, coords), {name: columns[name] for name in measures}
