"""Gait events, and the strides between them."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, Mask, percentiles
from gaitdrift.signals.pace import off_pace

_MISSED_CONTACT = 1.5  # times the median interval between one foot's contacts
_DOUBLED = 0.2  # of the usual stride: two contacts of one foot this close are one contact, marked twice
_LONGEST_FLIGHT_S = 0.3  # a missed pair of steps leaves a longer gap, even in a sprint
_NOW_AND_THEN = 0.05  # of the strides: a rarer flight in walking, or double support in running, is a misplaced event
NO_NEXT_CONTACT = "the foot has no further contact to end the stride"
BROKEN_STRIDE = "an event of the stride is missing, doubled or out of order"
ODD_STRIDE = "the stride is far longer or shorter than its neighbours, as in a pause"


def stride_times_s(contacts_s: Array, accepted: Mask) -> Array:
    """The time from each of one foot's contacts to its next.

    It is NaN for the last contact, where either contact was rejected, and where a contact seems to have been missed.
    """
    strides_s, intervals_s = np.full(contacts_s.size, np.nan), np.diff(contacts_s)
    if intervals_s.size:
        single = ~off_pace(intervals_s)
        sound = accepted[:-1] & accepted[1:] & single & (intervals_s < _MISSED_CONTACT * np.median(intervals_s[single]))
        strides_s[:-1] = np.where(sound, intervals_s, np.nan)
    return strides_s


def timing_from(stride_s: Array, contact_s: Array, step_s: Array, other_off_s: Array) -> dict[str, Array]:
    """The timing measures of each stride, from the times of its events since this foot's contact.

    Those events are this foot's next contact, this foot's off, the other foot's next contact, and the off that ends
    the other foot's previous contact (negative in running). A measure that no stride has is left out, and so are
    flight in walking and double support in running.
    """
    found = {
        "contact_time_s": contact_s,
        "stride_time_s": stride_s,
        "swing_time_s": stride_s - contact_s,
        "step_time_s": step_s,
        "duty_factor": contact_s / stride_s,
        "cadence_steps_min": 2 * 60 / stride_s,
    }
    for name, lasts_s in (("double_support_s", other_off_s), ("flight_time_s", step_s - contact_s)):
        if np.sum(lasts_s > 0) > _NOW_AND_THEN * np.isfinite(lasts_s).sum():
            found[name] = np.maximum(lasts_s, 0)
    return {name: values for name, values in found.items() if np.isfinite(values).any()}


def _only_one(times_s: Array, starts_s: Array, ends_s: Array) -> Array:
    """The time from each start to the one event before its end. NaN where there is none, or more than one."""
    first, stop = np.searchsorted(times_s, starts_s), np.searchsorted(times_s, ends_s)
    return np.where(stop - first == 1, np.append(times_s, np.nan)[first] - starts_s, np.nan)


def _strides_of_foot(own: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    starts_s, offs_s, other_contacts_s, other_offs_s = (
        foot.time_s[foot.event == event].to_numpy(float) for foot in (own, other) for event in ("contact", "off")
    )
    ends_s = np.append(starts_s[1:], np.nan)
    stride_s = ends_s - starts_s
    recorded = (offs_s, other_contacts_s, other_offs_s)
    contact_s, step_s, other_off_s = within = [_only_one(times_s, starts_s, ends_s) for times_s in recorded]

    broken = np.zeros(starts_s.size, dtype=bool)
    for times_s, since_contact_s in zip(recorded, within, strict=True):
        broken |= np.isnan(since_contact_s) & (times_s.size > 0)
    # Neither foot's contact lies wholly within the other's.
    broken |= (step_s < other_off_s) & (other_off_s < contact_s)
    broken |= (contact_s < other_off_s) & (other_off_s < step_s)
    # Either mark of a doubled contact may be the true one, so the strides on both sides of it are in doubt.
    doubled = stride_s < _DOUBLED * percentiles(stride_s, 75)
    broken |= doubled | np.append(doubled[1:], False) | np.append(False, doubled[:-1])
    odd = off_pace(np.where(broken, np.nan, stride_s))
    reason = np.select([np.isnan(ends_s), broken, odd], [NO_NEXT_CONTACT, BROKEN_STRIDE, ODD_STRIDE], "")

    # An off that follows the other foot's contact ends that contact: the foot was in the air as this one landed.
    other_off_s = np.where(other_off_s > np.fmin(step_s, contact_s), 0, other_off_s)
    since_s = {"stride_s": stride_s, "contact_s": contact_s, "step_s": step_s, "other_off_s": other_off_s}
    sound_s = {name: np.where(reason == "", each, np.nan) for name, each in since_s.items()}
    return pd.DataFrame({"side": own.side.iloc[0], "start_s": starts_s, "end_s": ends_s, "reason": reason} | sound_s)


def stride_timing(events: pd.DataFrame) -> pd.DataFrame:
    """Each foot's own strides and their timing, from one recording's gait events in any order.

    `events` has the columns `time_s`, `side` (two labels at most) and `event` ("contact" or "off"). The result has a
    row for each contact, in order of time: `side`, `start_s`, `end_s` (this foot's next contact), `reason`, and a
    column for each measure of `timing_from`. A stride must hold exactly one of each other kind of event that the
    recording has. If not, its measures are NaN and `reason` says why; otherwise `reason` is empty.
    """
    events = events.dropna(subset="time_s").sort_values("time_s", kind="stable")
    sides = events.side[events.event == "contact"].unique()
    if not len(sides):
        return pd.DataFrame({"side": "", "start_s": np.empty(0), "end_s": np.empty(0), "reason": ""})
    feet = [_strides_of_foot(events[events.side == side], events[events.side != side]) for side in sides]
    strides = pd.concat(feet).sort_values("start_s", kind="stable", ignore_index=True)
    since_s = [strides.pop(name).to_numpy() for name in ("stride_s", "contact_s", "step_s", "other_off_s")]
    return strides.assign(**timing_from(*since_s))


def stance_timing(
    starts_s: Array, contact_s: Array, stride_s: Array, feet: np.ndarray, sound: Mask
) -> dict[str, Array]:
    """The same measures where each contact comes with its duration and its stride, as from a force plate.

    `feet` tells the two feet apart, and is "" where the foot is not known. A step runs from a contact to the next,
    if that is the other foot's and both are `sound`.
    """
    order = np.argsort(starts_s, kind="stable")
    this, following = order[:-1], order[1:]
    between_s = starts_s[following] - starts_s[this]
    in_turn = (feet[this] != feet[following]) & (feet[this] != "") & (feet[following] != "")
    none_missed = (between_s < stride_s[this]) | (between_s - contact_s[this] < _LONGEST_FLIGHT_S)
    is_step = in_turn & none_missed & sound[this] & sound[following]
    step_s, other_off_s = np.full((2, starts_s.size), np.nan)
    step_s[this] = np.where(is_step, between_s, np.nan)
    other_off_s[following] = contact_s[this] - step_s[this]
    return timing_from(stride_s, contact_s, step_s, other_off_s)


def lengths_at(stride_s: Array, speed_m_s: float) -> dict[str, Array]:
    """Stride length on a treadmill of constant speed, or nothing if the speed is not known."""
    return {"stride_length_m": stride_s * speed_m_s} if speed_m_s > 0 else {}


def events_of(cycles: xr.Dataset) -> pd.DataFrame:
    """The events that bound some cycles: each `contact`, and each foot `off` where the contact time is known."""
    names = ("subject", "condition", "trial", "side", "accepted")
    labels = pd.DataFrame({name: cycles[name].values for name in names})
    contacts_s = cycles["start_s"].values
    events = [labels.assign(time_s=contacts_s, event="contact")]
    if "contact_time_s" in cycles:
        events.append(labels.assign(time_s=contacts_s + cycles["contact_time_s"].values, event="off"))
    table = pd.concat(events).dropna(subset="time_s").sort_values([*names[:3], "time_s"], ignore_index=True)
    return table[[*names[:3], "time_s", "side", "event", "accepted"]]
