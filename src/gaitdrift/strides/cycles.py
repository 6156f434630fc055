"""From a table of strides to its cycles."""

import numpy as np
import xarray as xr

from gaitdrift.cycles.measures import TIMING
from gaitdrift.cycles.model import new_cycles
from gaitdrift.io.artifacts import variable

_NAMES = {"ST": "stride_time", "SL": "stride_length", "SS": "stride_speed", "stance_time": "contact_time"}
_ENDINGS = {"s": "_s", "m": "_m", "m/s": "_m_s"}


def stride_cycles(trends: xr.Dataset) -> xr.Dataset:
    """A cycle for each stride of a `mars` artifact, on the clock of its trends, which adds the stride times up."""
    measures, values = {}, trends["value"].values
    for parameter, unit, own in zip(trends["parameter"].values, trends["unit"].values.tolist(), values, strict=True):
        ending = _ENDINGS.get(unit, "")
        name = _NAMES.get(parameter, str(parameter)).removesuffix(ending) + ending
        measures[name] = variable("cycle", own, unit, TIMING[name][0] if name in TIMING else name)
    clock = {"time_s": trends["time"].values} if trends["time"].units == "s" else {}
    accepted = np.isfinite(values).any(axis=0)
    reasons = np.where(accepted, "", "missing, or removed as an outlier")
    return new_cycles(trends.sizes["stride"], measures, accepted=accepted, reason=reasons, **clock)
