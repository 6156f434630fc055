"""Read the force that was recorded with continuous curves, and whose contacts cut them into cycles."""

from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.readers.columns import time_column
from gaitdrift.io.readers.force import read_force
from gaitdrift.io.readers.recordings import open_table
from gaitdrift.io.readers.traces import start_of
from gaitdrift.options.settings import ReadOptions


def read_force_of(path: Path, options: ReadOptions, dataset: str) -> tuple[xr.Dataset, float]:
    """A trial's force, and the time of its first sample. The dataset's rate and columns describe its curves."""
    units = options.units.replaced(time=None)
    options = options.replaced(columns={}, table=None, sampling_rate_hz=options.cut.force_rate_hz, units=units)
    try:
        table = open_table("force", path, options, dataset)
        signal, time = read_force(table, options)[0], time_column(table)
    except InputError as error:
        raise InputError(str(error).replace("sampling_rate_hz", "cut.force_rate_hz")) from None
    stamps = np.zeros(0) if time is None else table.numbers([time])[0]
    return signal, start_of(table, time, stamps, signal.sampling_rate_hz)
