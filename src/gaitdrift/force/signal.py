"""A force recording as a labelled array: the form of the `read`, `filter` and `drift` artifacts."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable

COMPONENTS = ("anteroposterior", "vertical", "mediolateral")


def force_dataset(
    force_n: Array, plates: Sequence[str], components: Sequence[str], sampling_rate_hz: float
) -> xr.Dataset:
    """Label a (plate, component, time) array. Time starts at zero, load is positive, and a gap is NaN."""
    times_s = np.arange(force_n.shape[-1]) / sampling_rate_hz
    return xr.Dataset(
        {"force": variable(("plate", "component", "time"), force_n, "N", "ground reaction force")},
        coords={
            "plate": variable("plate", list(plates), "1", "force plate or belt"),
            "component": variable("component", list(components), "1", "force component"),
            "time": variable("time", times_s, "s", "time since the first sample"),
        },
        attrs={"sampling_rate_hz": float(sampling_rate_hz)},
    )
