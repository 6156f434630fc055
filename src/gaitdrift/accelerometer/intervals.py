"""The times and lengths of one bout's steps and strides."""

import numpy as np

from gaitdrift.accelerometer.bouts import in_usual_steps, is_regular
from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.signals.pace import off_pace

# The paper's five variables, with their units.
UNITS = {"contact_time": "s", "step_time": "s", "stride_time": "s", "step_length": "m", "stride_length": "m"}


def _off_pace(steps_s: Array) -> Mask:
    """The steps that are suddenly far from the bout's pace. Their strides must be too, which spares a limp."""
    strides = off_pace(steps_s[:-1] + steps_s[1:])
    return off_pace(steps_s) & (np.append(False, strides) | np.append(strides, False))


def step_numbers(initial_s: Array) -> Indices:
    """Count the steps from 0, skipping a number for each that was missed. One foot has the even numbers."""
    usual_steps = in_usual_steps(initial_s)
    advance = np.where(is_regular(usual_steps), 1, np.maximum(np.round(usual_steps), 1))
    return np.append(0, np.cumsum(advance)).astype(np.intp)


def distances(times_s: Array, speed_m_s: Array | float, sampling_rate_hz: float) -> Array:
    """The distance from each time to the next: the mean speed between them, times the interval.

    Each sample of a speed series holds until the next, so repeated values need no care. A gap in it gives NaN.
    """
    if not isinstance(speed_m_s, np.ndarray):
        return speed_m_s * np.diff(times_s)
    first = int(times_s[0] * sampling_rate_hz)
    speeds = speed_m_s[first : int(times_s[-1] * sampling_rate_hz) + 1]
    edges_s = (first + np.arange(speeds.size + 1)) / sampling_rate_hz

    def totals(values: Array) -> Array:
        return np.diff(np.interp(times_s, edges_s, np.append(0, np.cumsum(values))))

    return np.where(
        totals(np.isnan(speeds).astype(float)) > 0, np.nan, totals(np.nan_to_num(speeds)) / sampling_rate_hz
    )


def measure_steps(
    initial_s: Array, final_s: Array, speed_m_s: Array | float, sampling_rate_hz: float
) -> dict[str, Array]:
    """The five variables, for the step and the stride that each contact starts.

    An interval that is not one ordinary step is NaN, as are the strides that hold it. So is a length without a speed.
    """
    regular = is_regular(in_usual_steps(initial_s)) & ~_off_pace(np.diff(initial_s))
    measures = {"contact_time": final_s - initial_s}
    for name, between in (("time", np.diff(initial_s)), ("length", distances(initial_s, speed_m_s, sampling_rate_hz))):
        step = np.append(np.where(regular, between, np.nan), np.nan)
        measures |= {f"step_{name}": step, f"stride_{name}": step + np.append(step[1:], np.nan)}
    return {name: measures[name] for name in UNITS}
