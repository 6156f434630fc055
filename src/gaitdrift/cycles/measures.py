"""What a measure is: a plain function of a cycle, with a name, a label and a unit."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.io.artifacts import variable

# The measures that follow from gait events alone, with their labels and units.
TIMING = {
    "contact_time_s": ("contact time", "s"),
    "step_time_s": ("step time", "s"),
    "cycle_time_s": ("cycle time", "s"),
    "stride_time_s": ("stride time", "s"),
    "swing_time_s": ("swing time", "s"),
    "double_support_s": ("double support time", "s"),
    "flight_time_s": ("flight time", "s"),
    "duty_factor": ("duty factor", "1"),
    "cadence_steps_min": ("cadence", "steps/min"),
    "step_length_m": ("step length", "m"),
    "stride_length_m": ("stride length", "m"),
    "stride_speed_m_s": ("stride speed", "m/s"),
}


@dataclass(frozen=True)
class Measure:
    """A number that is read off a curve. In `label` and `units`, `{}` stands for those of the curve."""

    name: str
    label: str
    units: str
    compute: Callable[[Array, Array], Array]  # from (cycle, node) curves, and the cycles' durations in s


def of_curve(
    measures: Iterable[Measure], curve: str, label: str, units: str, values: Array, durations_s: Array
) -> dict[str, xr.Variable]:
    """Take some measures of one curve. Their names begin with the curve's, as in `vertical_peak`."""
    return {
        f"{curve}_{each.name}": variable(
            "cycle", each.compute(values, durations_s), each.units.format(units), each.label.format(label)
        )
        for each in measures
    }


def timing(values: Mapping[str, Array]) -> dict[str, xr.Variable]:
    """Label measures whose names are in `TIMING`."""
    return {name: variable("cycle", own, TIMING[name][1], TIMING[name][0]) for name, own in values.items()}
