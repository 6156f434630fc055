"""Stride series from a table of strides, steps or contacts: their columns, units and outliers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.io.artifacts import variable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers import stride_rows
from gaitdrift.io.readers.columns import declared_unit, holds_numbers, side_in
from gaitdrift.io.readers.cycle_tables import refuse_several
from gaitdrift.io.readers.flaws import note_codes
from gaitdrift.io.readers.labels import LABELS, label_columns
from gaitdrift.io.readers.names import FASTEST_M_S, LENGTH_M, SPEED_M_S, TIME_S, key_of
from gaitdrift.options.files import StrideOutliers
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

_NAMES = {
    "ST": {"st", "stridetime", "stridetimes", "strideinterval", "strideduration", "cycletime", "gaitcycletime", "isi"}
    | {"stridetimecycle"},
    "SL": {"sl", "stridelength", "stridelengths", "stridelen"},
    "SS": {"ss", "stridespeed", "stridevelocity", "speed", "velocity", "gaitspeed"},
}
# The option under `units`, the units with their sizes, the ones that a bare number may be in, and what is plausible.
_QUANTITIES = {
    "ST": ("time", TIME_S, ("s", "ms"), (0.2, 6.0), "stride time"),
    "SL": ("length", LENGTH_M, ("m", "cm", "mm"), (0.05, 3.5), "stride length"),
    "SS": ("speed", SPEED_M_S, ("m/s", "cm/s"), (0.02, FASTEST_M_S), "stride speed"),
}
_OF_A_STEP = {"ST": stride_rows.STEP_TIME, "SL": stride_rows.STEP_LENGTH}
_PHYSIONET_COLUMNS = 13
_LONGEST_STRIDE_M = 6
_USUAL_RUNNING_STRIDE_S = 0.6  # only a sprinter's is shorter
_WIDEST_SPREAD = 0.5  # robust SD of stride time over its median; a severe ataxia has 0.2


def _headerless_columns(table: Table) -> dict[str, int]:
    """One column is stride time. In PhysioNet's tables it follows the elapsed time, which rises by it."""
    if len(table.names) == 1:
        return {"ST": 0}
    if holds_numbers(table, 0) and holds_numbers(table, 1):
        elapsed, second = table.numbers([0, 1])
        rises = np.diff(elapsed)
        follows = max(np.mean(np.abs(rises - each) < 0.006) if rises.size else 0 for each in (second[1:], second[:-1]))
        counts = len(table.names) == 2 and rises.size and (rises == 1).all()
        if follows > 0.7 or counts or (len(table.names) == _PHYSIONET_COLUMNS and (rises > 0).all()):
            return {"ST": 1}
    return {}


def _of_side(table: Table, keys: set[str], side: str) -> list[int]:
    return table.named({key for each in keys for word in (side, side[0]) for key in (word + each, each + word)})


def _recorded_side(table: Table, wanted: str) -> str:
    """The wanted foot, unless only the other has columns."""
    keys, other = _NAMES["ST"] | _NAMES["SL"] | stride_rows.CONTACTS, "right" if wanted == "left" else "left"
    return other if _of_side(table, keys, other) and not _of_side(table, keys, wanted) else wanted


def _steps_side_by_side(table: Table) -> list[int]:
    """The columns of the left and the right step time, if there are both."""
    found = [column for side in ("left", "right") for column in _of_side(table, stride_rows.STEP_TIME, side)[:1]]
    return found if len(found) == 2 else []


def _without_stride_time(table: Table, columns: dict[str, int], side: str) -> dict[str, int]:
    """The columns that stride time can be made from: times of contacts, or else durations of steps."""
    contacts = table.named(stride_rows.CONTACTS) or _of_side(table, stride_rows.CONTACTS, side)
    if found := [column for column in contacts or stride_rows.time_columns(table) if _rises(table, column)]:
        return {"ST": found[0]}
    if both := _steps_side_by_side(table):
        return {"ST": both[0]}
    return {} if "SL" in columns else table.first_named(_OF_A_STEP)


def _by_rising(table: Table, side: str) -> dict[str, int]:
    """Where no name says anything: the first column that rises as contacts do, and is not of the other foot."""
    found = sorted(stride_rows.contact_columns(table), key=lambda c: side_in(table.names[c]) not in (side, ""))
    return {"ST": found[0]} if found else {}


def _rises(table: Table, column: int) -> bool:
    if not holds_numbers(table, column) and not table.holds_clock(column):
        return False
    times = table.numbers([column])[0]
    rises = np.diff(times[np.isfinite(times)])
    return bool(rises.size >= 5 and np.mean(rises > 0) >= 0.8)


def names_strides(table: Table) -> bool:
    """Whether the header names stride times or lengths, or what they can be made from."""
    if not table.has_header:
        return False
    keys = _NAMES["ST"] | _NAMES["SL"]
    named = table.named(keys) or _of_side(table, keys, "left") or _of_side(table, keys, "right")
    return bool(named or _without_stride_time(table, {}, _recorded_side(table, "left")))


def stride_columns(table: Table, declared: Mapping[str, Any], side: str = "left") -> dict[str, int]:
    """The column of each series, as the study file says or else as they are named."""
    wanted = {name: each for name, each in declared.items() if name not in (*LABELS, "bout", "side")}
    usual = [name.upper() if name.upper() in _NAMES else name for name in wanted]
    if wanted:
        return dict(zip(usual, table.find_all({f"columns.{k}": v for k, v in wanted.items()}).values(), strict=True))
    columns, side = {} if table.has_header else _headerless_columns(table), _recorded_side(table, side)
    for name, keys in _NAMES.items():
        specific = keys - {"speed", "velocity", "gaitspeed"}
        # A bare `speed` that never changes is the belt's.
        vague = [column for column in table.named(keys) if len(set(table.first_cells(column))) > 8]
        if found := table.named(specific) or _of_side(table, keys, side) or vague:
            if len(found) > 1:
                titles = " and ".join(map(table.title, found))
                raise table.fault(f"{titles} may each be {name}. Set {table.option(f'columns.{name}')}.")
            columns[name] = found[0]
    renamed = dict(columns)
    if "ST" not in columns:
        columns = _without_stride_time(table, columns, side) | columns
    columns = columns or _by_rising(table, side)
    if not columns and not table.has_header and len(table.first_cells(0)) == 1:
        raise table.fault("all the values are in one row. Save them as a column.")
    if not columns:
        example = f"{table.option('columns')}, as in columns: {{ST: {'stride_time' if table.has_header else 2}}}"
        raise table.fault(f"no column is named like a stride series. {table.contents()} Set {example}.")
    for name, column in renamed.items():
        if key_of(table.stems[column]) not in _NAMES[name]:
            table.note(f"Took {table.title(column)} as {_QUANTITIES[name][-1]}.")
    return columns


def _in_si(table: Table, name: str, column: int, series: Array, options: ReadOptions) -> xr.Variable:
    if name not in _QUANTITIES:
        unit = table.unit(column)
        sizes = next((each for each in (TIME_S, LENGTH_M, SPEED_M_S) if unit in each), {unit or "1": 1.0})
        return variable("stride", series * sizes[unit or "1"], next(iter(sizes)), name.replace("_", " "))
    quantity, sizes, usual, (least, most), long_name = _QUANTITIES[name]
    unit = declared_unit(table, column, options, quantity, sizes)
    median = float(np.nanmedian(series))
    fitting = [
        each
        for each in ([unit] if unit else usual)
        if least <= median * sizes[each] <= (_LONGEST_STRIDE_M if unit and name == "SL" else most)
    ]
    if not unit and name == "SL" and most < median <= _LONGEST_STRIDE_M:
        fitting = ["m"]  # a sprinter's, since nobody strides 5 cm
    if not fitting:
        cause = f"the median of {table.title(column)} is {f'{median:.4g} {unit}'.strip()}, which is no {long_name}"
        raise table.fault(f"{cause}. Check {table.option(f'columns.{name}')} and units.{quantity}.")
    if not unit and (fitting[0] != usual[0] or (name == "SS" and median > 2.5)):  # or a walk in km/h
        table.note(f"{table.title(column)} has no unit, and was taken to be in {fitting[0]}.")
    if not unit:
        table.taken_units[quantity] = fitting[0]
    if impossible := np.count_nonzero(series <= 0):
        table.note(f"{impossible} values of {table.title(column)} are not above zero, and count as missing.")
    return variable("stride", np.where(series > 0, series * sizes[fitting[0]], np.nan), usual[0], long_name)


def find_outliers(series: Array, robust_sds: float, fraction: float) -> Mask:
    """Strides further from the median than both `robust_sds` robust SDs and `fraction` of the median."""
    if np.isnan(series).all():
        return np.zeros(series.size, dtype=bool)
    median = np.nanmedian(series)
    distance = np.abs(series - median)
    return distance > max(robust_sds * 1.4826 * np.nanmedian(distance), fraction * abs(median))


def handle_outliers(strides: xr.Dataset, options: StrideOutliers) -> list[str]:
    """Name the outlying strides in a note, and blank them in place if the options say so."""
    bouts = strides["bout"].values if "bout" in strides.coords else np.zeros(strides.sizes["stride"])
    described: dict[int, str] = {}
    for name in (name for name in _QUANTITIES if name in strides):
        series = strides[name].values
        for rows in (np.flatnonzero(bouts == bout) for bout in np.unique(bouts)):
            for row in rows[find_outliers(series[rows], options.robust_sds, options.fraction)]:
                cause = "a pause" if name == "ST" and series[row] > 3 * np.nanmedian(series) else "a turn or misstep"
                described.setdefault(
                    row, f"stride {row + 1} ({name} {series[row]:.3g} {strides[name].units}, {cause}?)"
                )
    if not described:
        return []
    outliers = f"{len(described)} outlying stride{'s' * (len(described) > 1)} of {bouts.size}"
    which = listed([described[row] for row in sorted(described)], 5)
    if options.remove:
        for each in strides.data_vars.values():
            each.values[list(described)] = np.nan
        return [f"Removed {outliers}: {which}."]
    return [f"Kept {outliers}: {which}. Even one can change an exponent. To drop them, set `stride_outliers.remove`."]


def _refuse_unnamed_restart(table: Table, columns: dict[str, int]) -> None:
    """Without a header, the column before stride time is the elapsed time or the stride's number."""
    if not table.has_header and columns == {"ST": 1} and holds_numbers(table, 0):
        elapsed = table.numbers([0])[0]
        if 0 < (back := np.flatnonzero(np.diff(elapsed) < 0)).size < 0.1 * elapsed.size:
            cure = "Save each walk in a file of its own, or add a header that calls this column time."
            raise table.fault(f"column 1 starts anew, as when a file holds several walks. {cure}", back[0] + 1)


def _with_numbers(table: Table, columns: dict[str, int], values: Array, at: np.ndarray) -> dict[str, Array]:
    """The series by name, less those that are empty in these rows."""
    series = {}
    for (name, column), each in zip(columns.items(), values, strict=True):
        if np.isfinite(each[at]).any():
            note_codes(table, column, each[at])
            series[name] = each
        elif np.isfinite(values[:, at]).any():
            table.note(f"{table.title(column)} holds no numbers, and was left out.")
        else:
            raise table.fault(f"{table.title(column)} holds no numbers. Export it again, or exclude it.")
    return series


def _single_steps(table: Table, columns: dict[str, int], options: ReadOptions) -> set[str]:
    """The series whose columns hold the time or the length of one step, in a table that has none of strides."""
    if options.rows_are == "strides":
        return set()
    single = {
        name
        for name, keys in _OF_A_STEP.items()
        if name in columns and not table.named(_NAMES[name])
        if columns[name] in table.named(keys)
        or (options.rows_are == "steps" and not _is_of_a_stride(table, columns[name]))
    }
    return set() if "ST" in columns and "ST" not in single else single


def _is_of_a_stride(table: Table, column: int) -> bool:
    return any(word in key_of(table.names[column]) for word in ("stride", "cycle"))


def _refuse_no_gait(table: Table, column: int, strides: xr.Dataset, options: ReadOptions) -> None:
    """Refuse stride times that are too variable, sorted or too short to be a person's."""
    times_s = strides["ST"].values[np.isfinite(strides["ST"].values)]
    median_s, title, option = np.median(times_s), table.title(column), table.option("columns.ST")
    if (spread := 1.4826 * np.median(np.abs(times_s - median_s)) / median_s) > _WIDEST_SPREAD:
        raise table.fault(f"{title} varies by {spread:.0%}, which is too much for a stride time. Set {option}.")
    if np.unique(times_s).size > 9 and abs(np.sign(np.diff(times_s)).sum()) == np.count_nonzero(np.diff(times_s)):
        raise table.fault(f"{title} is sorted by size. Put the strides in the order of time, or set {option}.")
    if options.rows_are:
        return
    if median_s < stride_rows.SHORTEST_STRIDE_S:
        cure = f"Set {table.option('rows_are')} to steps or strides."
        raise table.fault(f"the median of {title} is {median_s:.2f} s, too short for a person's stride. {cure}")
    doubtful_s = _USUAL_RUNNING_STRIDE_S if table.has_header else stride_rows.SHORTEST_WALKING_STRIDE_S
    if median_s < doubtful_s and options.gait == "walking":
        table.note(
            f"Strides of {median_s:.2f} s suggest running. If these are the steps of a walk, set `rows_are: steps`."
        )


def read_strides(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, int]]:
    """One foot's series in s, m and m/s, and the columns they came from."""
    columns = stride_columns(table, options.columns, options.stride_side)
    refuse_several(table, label_columns(table, options.columns))
    _refuse_unnamed_restart(table, columns)
    only_lengths = set(columns) == {"SL"} and "SL" not in map(str.upper, options.columns)
    if only_lengths and (clock := stride_rows.clock_of_contacts(table, options)) is not None:
        columns = {"ST": clock} | columns
    values = table.numbers(list(columns.values()))
    rows, has_bouts = stride_rows.labelled_rows(table, options, values.shape[1])
    series, strides = _with_numbers(table, columns, values, rows.at), xr.Dataset()
    if columns.get("ST") in (both := _steps_side_by_side(table)) and options.rows_are != "strides":
        table.note(f"Added {table.title(both[0])} and {table.title(both[1])} up to a stride.")
        series["ST"] = table.numbers(both).sum(axis=0)
    if "ST" in series and stride_rows.only_rises(series["ST"], rows):
        times_s = stride_rows.contact_times_s(table, columns["ST"], series.pop("ST"), rows, options)
        rows, stride_s = stride_rows.between_contacts(table, times_s, rows, options)
        strides["ST"] = variable("stride", stride_s, "s", "stride time")
        series = {name: each[rows.at] for name, each in series.items()}
    elif summed := _single_steps(table, columns, options):
        rows, seconds = stride_rows.step_pairs(table, stride_rows.split_at_pauses(table, rows), options)
        series = {name: each[rows.at] + (each[seconds] if name in summed else 0) for name, each in series.items()}
    else:
        both_s = _in_si(table, "ST", columns["ST"], series["ST"][rows.at], options).values if "ST" in series else None
        rows = stride_rows.split_at_pauses(table, stride_rows.of_one_foot(table, rows, both_s, options))
        series = {name: each[rows.at] for name, each in series.items()}
    for name, each in series.items():
        if np.isnan(each).all():
            raise table.fault(f"{table.title(columns[name])} gives no stride of this foot. Check it, or exclude it.")
        if missing := np.count_nonzero(np.isnan(each)):
            table.note(f"{table.title(columns[name])} is missing for {missing} of {each.size} strides.")
        strides[name] = _in_si(table, name, columns[name], each, options)
    if not rows.at.size:
        raise table.fault("no bout holds a whole stride. Check the bouts, or exclude it.")
    if "ST" in strides:
        _refuse_no_gait(table, columns["ST"], strides, options)
    elif "SL" in strides and "SS" not in strides:
        table.note(
            "There are no stride times, so time is counted in strides. If a column holds them, set `columns.ST`."
        )
    if has_bouts or rows.bouts[-1] > 1:
        strides = strides.assign_coords(bout=variable("stride", rows.bouts, "1", "bout between stops"))
    if options.block:  # blocks differ on purpose, so outliers are looked for in each once it is cut out
        return strides.assign_coords(row=variable("stride", rows.at, "1", "row of the table, from 0")), columns
    table.notes += handle_outliers(strides, options.stride_outliers)
    return strides, columns
