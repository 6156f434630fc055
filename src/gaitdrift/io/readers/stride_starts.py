"""When each stride of a table starts, so that a block or a window can be cut from it."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.io.artifacts import variable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers import stride_rows
from gaitdrift.io.readers.columns import holds_numbers
from gaitdrift.io.readers.logs import unix_unit
from gaitdrift.io.readers.names import TIME_S
from gaitdrift.options.settings import ReadOptions


def with_starts(table: Table, strides: xr.Dataset, columns: dict[str, int], options: ReadOptions) -> xr.Dataset:
    """Add each stride's start: by a column of time that keeps pace with the strides, or else by their sum."""
    if (starts_s := summed_starts_s(strides)) is None:
        return strides
    rows, durations_s = strides["row"].values, np.diff(starts_s)
    for column in dict.fromkeys([*stride_rows.clock_columns(table), *columns.values()]):
        if holds_numbers(table, column) or table.holds_clock(column):
            times = stride_rows.running_times(table, column)[rows]
            times -= times[0] if table.holds_clock(column) or unix_unit(times[0]) else 0
            sizes = [*TIME_S.values(), *([1 / options.sampling_rate_hz] if options.sampling_rate_hz else [])]
            fitting = [size for size in sizes if abs(np.median(np.diff(times) / durations_s) * size - 1) < 0.2]
            if fitting and (np.diff(times) > 0).all() and np.ptp(np.diff(times)) > 0:
                starts_s = times * fitting[0]
                break
    else:
        if "bout" in strides.coords and np.ptp(strides["bout"].values):
            table.note("No column gives the time, so the blocks count the strides' own time, without the pauses.")
    return strides.assign_coords(start=variable("stride", starts_s, "s", "the stride's start"))


def summed_starts_s(strides: xr.Dataset) -> Array | None:
    """Pauses between bouts are not known, so they do not count. A missing stride lasts as long as the median one."""
    if "ST" in strides:
        durations_s = strides["ST"].values
    elif "SL" in strides and "SS" in strides:
        durations_s = strides["SL"].values / strides["SS"].values
    else:
        return None
    durations_s = np.where(np.isfinite(durations_s), durations_s, np.nanmedian(durations_s))
    return np.cumsum(durations_s) - durations_s
