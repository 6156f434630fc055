"""Tell walking from running in a force recording."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import percentiles, true_runs
from gaitdrift.signals.floor import plate_floor
from gaitdrift.signals.levels import span
from gaitdrift.signals.stances import Stances, register

_LONGEST_RUNNING_CONTACT_S = 0.42
_LATE_IN_RUNNING = 0.75  # the force at 80 % of stance over that at 50 %: about 0.5 in running, and 1 or more in walking


def gait_of(recording: xr.Dataset) -> str:
    """Walking or running, by the contact times on the busiest plate."""
    rate_hz, vertical_n = recording.sampling_rate_hz, max(recording.force.sel(component="vertical").values, key=span)
    if (floor_n := plate_floor(vertical_n, rate_hz)) is None:
        return "walking"
    starts, stops = true_runs(vertical_n - floor_n > 0.15 * span(vertical_n - floor_n))
    contact_s = (stops - starts) / rate_hz
    # Weighted by time, so that flickers of noise do not count as steps.
    return "running" if 2 * contact_s[contact_s < _LONGEST_RUNNING_CONTACT_S].sum() > contact_s.sum() else "walking"


def gait_by_shape(recording: xr.Dataset) -> str:
    """Walking or running, at any sampling rate: late in stance a walker pushes off, and a runner's force falls."""
    vertical_n = max(recording.force.sel(component="vertical").values, key=span)
    lowest_n, highest_n = percentiles(vertical_n, [10, 99.5])
    starts, stops = true_runs(vertical_n - lowest_n > 0.15 * (highest_n - lowest_n))
    if lowest_n > 0.25 * highest_n or not starts.size:  # never unloaded, so both feet are on it
        return "walking"
    whole = stops - starts > np.percentile(stops - starts, 90) / 2
    middle_n, late_n = register(vertical_n - lowest_n, Stances(starts, stops - 1)[whole], 11)[:, [5, 8]].T
    return "running" if np.median(late_n / middle_n) < _LATE_IN_RUNNING else "walking"
