"""An accelerometer recording as a labelled array: the form of the `read` artifact."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable


def acceleration_dataset(
    acceleration_g: Array, axes: Sequence[str], sampling_rate_hz: float, speed_m_s: Array | float | None = None
) -> xr.Dataset:
    """Label an (axis, time) array that holds gravity. Time starts at zero, and a gap is NaN."""
    times_s = np.arange(acceleration_g.shape[-1]) / sampling_rate_hz
    signal = xr.Dataset(
        {"acceleration": variable(("axis", "time"), acceleration_g, "g", "acceleration as read, with gravity")},
        coords={
            "axis": variable("axis", list(axes), "1", "axis"),
            "time": variable("time", times_s, "s", "time since the first sample"),
        },
        attrs={"sampling_rate_hz": float(sampling_rate_hz)},
    )
    if isinstance(speed_m_s, np.ndarray):
        return signal.assign(speed=variable("time", speed_m_s, "m/s", "speed"))
    return signal if speed_m_s is None else signal.assign_attrs(speed_m_s=float(speed_m_s))
