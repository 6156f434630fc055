"""Leave out the steps that `exclude_cycles` names."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.accelerometer.cycles import step_cycles
from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.cycles.by_hand import match_cycles, with_reasons
from gaitdrift.io.left_out import Entry

# A contact also ends the step of the contact before it, and lies within or ends the strides of the two before it.
_STEPS_BACK = {"contact": 0, "step": 1, "stride": 2}


def steps_and_cycles(
    found: xr.Dataset, gait: str, entries: Sequence[Entry], trial: str
) -> tuple[xr.Dataset, xr.Dataset]:
    """A `contacts` artifact without the times and lengths that rest on a step left out by hand, and its cycles."""
    if not entries:
        return found, step_cycles(found, gait)
    matched, bouts = match_cycles(entries, step_cycles(found, gait), trial), found["bout"].values
    kept = {}
    for name in UNITS:
        spoilt = matched.is_out.copy()
        for back in range(1, _STEPS_BACK[name.partition("_")[0]] + 1):
            spoilt[:-back] |= matched.is_out[back:] & (bouts[back:] == bouts[:-back])
        kept[name] = found.variables[name].copy(data=np.where(spoilt, np.nan, found[name].values))
    steps = found.assign(kept)
    return steps, with_reasons(step_cycles(steps, gait), matched)
