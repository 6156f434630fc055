"""Stride series from the stances of a force recording."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.cycles.events import stride_times_s
from gaitdrift.force.segments import edges_of
from gaitdrift.io.artifacts import variable

_ENOUGH = 0.9  # of a plate's stances as recorded
_STOP = 3.0  # times the median stride


@dataclass(frozen=True)
class FootStrides:
    """One foot's strides. Times are NaN where the stride cannot be trusted."""

    start_s: Array
    stride_s: Array
    stance_s: Array


def foot_strides(start_s: Array, end_s: Array, accepted: Mask) -> FootStrides:
    """One foot's strides, from its stances. The last stance starts none."""
    stride_s = stride_times_s(start_s, accepted)
    stance_s = np.where(np.isfinite(stride_s), end_s - start_s, np.nan)
    return FootStrides(start_s[:-1], stride_s[:-1], stance_s[:-1])


def _beside(lead: FootStrides, other: FootStrides, values: Array) -> Array:
    """Another plate's values, each in the row of the leading plate's stride during which it begins."""
    result = np.full(lead.start_s.size, np.nan)
    rows = np.searchsorted(lead.start_s, other.start_s, side="right") - 1
    taken, first = np.unique(rows, return_index=True)
    result[taken[taken >= 0]] = values[first[taken >= 0]]
    return result


def steadier_stances(recorded: xr.Dataset, corrected: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """Drift moves the edges of stance, which would read as a trend in stride timing. But a plate that could not be
    corrected has lost its stances."""
    before, after = (each.variables["accepted"].values.sum(axis=1) for each in (recorded, corrected))
    if (after >= _ENOUGH * before).all():
        return corrected, []
    return recorded, ["Strides come from the force as recorded, since drift removal left too few stances."]


def leading_foot_strides(cycles: xr.Dataset) -> xr.Dataset:
    """ST, SL, stance_time and swing_time of the first plate with strides; further plates' as `ST_plate_2` and so on.

    Of two feet on a plate, the left one is followed, or `a`.
    """
    feet, two_feet = {}, {}
    both_feet = dict(zip(cycles.variables["plate"].values.tolist(), cycles.variables["both_feet"].values, strict=True))
    starts_s, ends_s = (samples / cycles.attrs["sampling_rate_hz"] for samples in edges_of(cycles))
    for index, plate in enumerate(both_feet):
        sides, accepted = (cycles.variables[name].values[index] for name in ("side", "accepted"))
        own = np.isfinite(starts_s[index]) & (sides == min(sides[accepted], default=""))
        end_s = ends_s[index, own] * (np.nan if both_feet[plate] else 1)  # the total shows no lift-off
        feet[plate], two_feet[plate] = (
            foot_strides(starts_s[index, own], end_s, accepted[own]),
            len(set(sides[accepted])) > 1,
        )
    leading = next((plate for plate, foot in feet.items() if np.isfinite(foot.stride_s).any()), next(iter(feet)))
    lead = feet[leading]
    variables = {}
    for plate, foot in ({leading: lead} | feet).items():
        times_s = {"ST": foot.stride_s, "stance_time": foot.stance_s, "swing_time": foot.stride_s - foot.stance_s}
        for name, values in times_s.items():
            meaning = f"{name.replace('ST', 'stride_time').replace('_', ' ')} on plate {plate}"
            if name != "ST" and both_feet[plate]:
                continue
            if plate == leading:
                variables[name] = variable("stride", values, "s", meaning)
            elif foot.start_s.size:
                variables[f"{name}_plate_{plate}"] = variable("stride", _beside(lead, foot, values), "s", meaning)
    if (speed_m_s := cycles.attrs.get("speed_m_s", np.nan)) > 0:
        variables["SL"] = variable("stride", lead.stride_s * speed_m_s, "m", "stride time times belt speed")
    gaps_s = np.diff(lead.start_s, prepend=lead.start_s[:1])
    stops = gaps_s > _STOP * np.median(gaps_s[1:]) if gaps_s.size > 1 else np.zeros(gaps_s.size, dtype=bool)
    coords = {
        "bout": variable("stride", np.cumsum(stops), "1", "bout, from 0"),
        "start": variable("stride", lead.start_s, "s", "the stride's first contact"),
    }
    return xr.Dataset(variables, coords, {"plate": leading, "contacts_per_stride": 1 + two_feet[leading]})
