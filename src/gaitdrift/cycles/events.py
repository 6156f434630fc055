"""Gait events, and the strides between them."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.signals.pace import off_pace

_MISSED_CONTACT = 1.5  # times the median interval between one foot's contacts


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
