"""From the steps of an accelerometer recording to its cycles."""

import numpy as np
import xarray as xr

from gaitdrift.accelerometer.steps import of_one_gait, step_table
from gaitdrift.cycles.events import timing_from
from gaitdrift.cycles.measures import timing
from gaitdrift.cycles.model import new_cycles


def step_cycles(found: xr.Dataset, gait: str) -> xr.Dataset:
    """A cycle for each step of a `contacts` artifact. Only the steps of one gait are accepted."""
    steps = step_table(found)
    values = {"stride_time_s": steps.stride_time}
    if found.speed_source != "none":
        values["stride_length_m"] = steps.stride_length
    if found.speed_source == "measured":
        values["stride_speed_m_s"] = steps.stride_length / steps.stride_time
    values |= {"contact_time_s": steps.contact_time, "step_time_s": steps.step_time}
    if found.speed_source != "none":
        values["step_length_m"] = steps.step_length
    accepted = steps.index.isin(of_one_gait(steps, gait).index)
    # Only the chosen gait may decide whether there is flight or double support.
    stride_s, contact_s, step_s = (
        steps[name].where(accepted).to_numpy(float) for name in ("stride_time", "contact_time", "step_time")
    )
    other_off_s = np.append(np.nan, contact_s - step_s)[:-1]
    measures = {name: column.to_numpy(float) for name, column in values.items()}
    measures |= timing_from(stride_s, contact_s, step_s, other_off_s) | measures
    return new_cycles(
        len(steps),
        timing(measures),
        side=steps.side.to_numpy(str),
        start_s=steps.initial_contact.to_numpy(),
        end_s=steps.final_contact.to_numpy(),
        time_s=steps[["initial_contact", "final_contact"]].mean(axis=1).to_numpy(),
        accepted=accepted,
        reason=np.where(accepted, "", "not of the gait that accelerometer.series_gait chooses"),
    )
