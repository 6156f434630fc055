"""From a recording's gait events to its cycles. A cycle is one foot's stride, from a contact to its next contact."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cycles.events import lengths_at, stride_timing
from gaitdrift.cycles.measures import TIMING, timing
from gaitdrift.cycles.model import new_cycles
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import strides_of

_STOP = 3.0  # times the median stride


def _from_first_right(strides: pd.DataFrame) -> pd.DataFrame:
    """Begin a block with a right stride, so that in every subject the nth left stride follows the nth right one.

    Otherwise a marker's place in the gait cycle would decide which foot's first epoch is half a stride earlier.
    """
    return strides[1:] if strides.side[:2].tolist() == ["left", "right"] else strides


def event_cycles(events: xr.Dataset) -> xr.Dataset:
    """The strides that lie wholly within the attribute `analysed_s`, if the events have one.

    Events on either side of that span only show the pace against which its first and last strides are judged.
    """
    strides = stride_timing(pd.DataFrame({name: events[name].values for name in ("time_s", "side", "event")}))
    start_s, end_s = events.attrs.get("analysed_s", (-np.inf, np.inf))
    strides = strides[(strides.start_s >= start_s) & (strides.end_s <= end_s)]
    if "block_start_s" in events.attrs:
        strides = _from_first_right(strides)
    measures = {name: strides[name].to_numpy() for name in strides.columns if name in TIMING}
    measures.setdefault("stride_time_s", np.full(len(strides), np.nan))
    measures |= lengths_at(
        measures["stride_time_s"], events.attrs.get("speed_m_s", np.nan), measures.get("step_time_s")
    )
    known = {name: strides[name].to_numpy() for name in ("side", "start_s", "end_s", "reason")}
    cycles = new_cycles(len(strides), timing(measures), accepted=known["reason"] == "", **known)
    return cycles.assign_attrs(events.attrs)


def one_foot_strides(cycles: xr.Dataset, side: str) -> xr.Dataset:
    """The stride series of that foot, or of the only one. A stride that is left out is NaN, and a stop ends a bout."""
    sides = cycles["side"].values
    own = cycles.isel(cycle=np.flatnonzero((sides == side) | (side not in sides)))
    names = {"ST": "stride_time_s", "SL": "stride_length_m"}
    columns = {key: own[name].where(own["accepted"]).values for key, name in names.items() if name in own}
    lengths_s = own["end_s"].values - own["start_s"].values
    stops = lengths_s > _STOP * np.median(lengths_s) if lengths_s.size else np.zeros(0, dtype=bool)
    return strides_of(columns).assign_coords(bout=variable("stride", np.cumsum(stops), "1", "bout, from 0"))
