"""Tell walking from running in a force recording."""

import xarray as xr

from gaitdrift.arrays import true_runs
from gaitdrift.signals.floor import plate_floor
from gaitdrift.signals.levels import span

_LONGEST_RUNNING_CONTACT_S = 0.42


def gait_of(recording: xr.Dataset) -> str:
    """Walking or running, by the contact times on the busiest plate."""
    rate_hz, vertical_n = recording.sampling_rate_hz, max(recording.force.sel(component="vertical").values, key=span)
    if (floor_n := plate_floor(vertical_n, rate_hz)) is None:
        return "walking"
    starts, stops = true_runs(vertical_n - floor_n > 0.15 * span(vertical_n - floor_n))
    contact_s = (stops - starts) / rate_hz
    # Weighted by time, so that flickers of noise do not count as steps.
    return "running" if 2 * contact_s[contact_s < _LONGEST_RUNNING_CONTACT_S].sum() > contact_s.sum() else "walking"
