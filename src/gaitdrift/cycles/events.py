"""Gait events, and the strides between them."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.signals.pace import off_pace

_MISSED_CONTACT = 1.5  # times the median interval between one foot's contacts
_DOUBLED = 0.2  # of the usual stride: two contacts of one foot this close are one contact, marked twice
_PART, _PART_BY_TIME_ALONE = (
    0.8,
    0.6,
)  # of the usual stride: a shorter one may be a part, which an extra contact split off
_PAUSE = 1.8  # times the usual stride; a little below the 2 that a stride with no events at all leads to
_NEIGHBOURS = 5
_LONGEST_FLIGHT_S = 0.3  # a missed pair of steps leaves a longer gap, even in a sprint
_SHORTEST_STEP_S = 0.1  # two plates that are loaded closer together carry one foot
_NOW_AND_THEN = 0.05  # of the strides: a rarer flight in walking, or double support in running, is a misplaced event
NO_NEXT_CONTACT = "the foot has no further contact to end the stride"
DOUBLED_CONTACT = "a contact of this foot is marked twice"
MISSED_CONTACT = "a contact of this foot is missing, so that two strides ran together"
LONG_STRIDE = "it lasts far longer than the strides before and after it, as in a pause or where events are missing"
MISSED_OFF = "this foot's toe-off is missing"
DOUBLED_OFF = "this foot's toe-off is marked more than once"
DISORDERED = "the events of the two feet come in an order that neither walking nor running has"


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


def _within(times_s: Array, starts_s: Array) -> tuple[Indices, Array]:
    """How many of these events each stride holds, and the time from its start to the event where it holds just one."""
    first = np.searchsorted(times_s, starts_s)
    counts = np.diff(first, append=first[-1])
    return counts, np.where(counts == 1, np.append(times_s, np.nan)[first] - starts_s, np.nan)


def _pace_s(starts_s: Array, between: list[Array]) -> Array:
    """As (2, stride): the median time of the five regular strides before each stride, and of the five after it.

    A stride is regular if it holds one of each kind of event in `between`. Without any such kind, it must not leap
    from the others' pace.
    """
    stride_s = np.diff(starts_s, append=np.nan)
    complete = np.all([np.isfinite(stride_s), *(_within(times_s, starts_s)[0] == 1 for times_s in between)], axis=0)
    regular = np.flatnonzero(complete if between else complete & ~off_pace(stride_s))
    if not regular.size:
        return np.full((2, starts_s.size), np.nan)
    padded_s = np.pad(stride_s[regular], _NEIGHBOURS, "median", stat_length=_NEIGHBOURS)
    medians_s = np.median(sliding_window_view(padded_s, _NEIGHBOURS), axis=1)
    strides = np.arange(starts_s.size)
    return medians_s[[np.searchsorted(regular, strides), np.searchsorted(regular, strides, "right") + _NEIGHBOURS]]


def _extra_contacts(starts_s: Array, between: list[Array]) -> Mask:
    """Which of one foot's contacts split a stride in two.

    One of the two parts is short and lacks the foot's off, or whichever event the recording has instead. It belongs
    with that neighbour which it best makes up to a stride of the usual length.
    """
    stride_s, pace_s = np.diff(starts_s, append=np.nan), _pace_s(starts_s, between)
    is_part = stride_s < (_PART if between else _PART_BY_TIME_ALONE) * pace_s.min(axis=0)
    if between:
        is_part &= _within(between[0], starts_s)[0] == 0
    extra = np.zeros(starts_s.size, dtype=bool)
    for at in np.flatnonzero(is_part):
        if extra[at] and stride_s[at] > _DOUBLED * pace_s[0, at]:
            continue  # it is the rest of the stride before
        joined_s = stride_s[at] + np.array([stride_s[at - 1] if at and not extra[at] else np.nan, stride_s[at + 1]])
        misfits = np.nan_to_num(np.abs(joined_s[:, None] / pace_s[:, at] - 1).min(axis=1), nan=np.inf)
        if misfits.min() < _DOUBLED or stride_s[at] < _DOUBLED * pace_s[0, at]:
            extra[at + int(misfits[1] <= misfits[0])] = True
    return extra


def _strides_of_foot(own: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    marked_s, offs_s, other_contacts_s, other_offs_s = (
        foot.time_s[foot.event == event].to_numpy(float) for foot in (own, other) for event in ("contact", "off")
    )
    between = [times_s for times_s in (offs_s, other_contacts_s) if times_s.size]
    extra = _extra_contacts(marked_s, between)
    starts_s = marked_s[~extra]
    ends_s = np.append(starts_s[1:], np.nan)
    stride_s = ends_s - starts_s
    (offs, contact_s), (steps, step_s) = _within(offs_s, starts_s), _within(other_contacts_s, starts_s)
    other_off_s = _within(other_offs_s, starts_s)[1]

    # The pace may change at once, as when belts split, so a stride is long only if it is so beside both sides.
    lengths = stride_s / _pace_s(starts_s, between).max(axis=0)
    # Neither foot's contact lies wholly within the other's.
    disordered = ((step_s < other_off_s) & (other_off_s < contact_s)) | (
        (contact_s < other_off_s) & (other_off_s < step_s)
    )
    faults = {
        NO_NEXT_CONTACT: np.isnan(ends_s),
        DOUBLED_CONTACT: np.bincount(np.cumsum(~extra) - 1) > 1,
        MISSED_CONTACT: ((offs > 1) | (steps > 1)) & (lengths > _MISSED_CONTACT),
        LONG_STRIDE: lengths > _PAUSE,
        MISSED_OFF: (offs == 0) & (offs_s.size > 0),
        DOUBLED_OFF: offs > 1,
        DISORDERED: disordered,
    }
    reason = np.select(list(faults.values()), list(faults), "")

    # An off that follows the other foot's contact ends that contact: the foot was in the air as this one landed.
    other_off_s = np.where(other_off_s > np.fmin(step_s, contact_s), 0, other_off_s)
    since_s = {"stride_s": stride_s, "contact_s": contact_s, "step_s": step_s, "other_off_s": other_off_s}
    sound_s = {name: np.where(reason == "", each, np.nan) for name, each in since_s.items()}
    return pd.DataFrame({"side": own.side.iloc[0], "start_s": starts_s, "end_s": ends_s, "reason": reason} | sound_s)


def stride_timing(events: pd.DataFrame) -> pd.DataFrame:
    """Each foot's own strides and their timing, from one recording's gait events in any order.

    `events` has the columns `time_s`, `side` (two labels at most) and `event` ("contact" or "off"). The result has a
    row for each contact, in order of time: `side`, `start_s`, `end_s` (this foot's next contact), `reason`, and a
    column for each measure of `timing_from`. A missed or doubled event, or a pause, costs the stride of the foot that
    it belongs to: that stride's measures are NaN, and `reason` says why. The other foot's stride lacks only the
    measures that need the event.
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
    in_turn &= between_s > _SHORTEST_STEP_S
    none_missed = (between_s < stride_s[this]) | (between_s - contact_s[this] < _LONGEST_FLIGHT_S)
    is_step = in_turn & none_missed & sound[this] & sound[following]
    step_s, other_off_s = np.full((2, starts_s.size), np.nan)
    step_s[this] = np.where(is_step, between_s, np.nan)
    other_off_s[following] = contact_s[this] - step_s[this]
    return timing_from(stride_s, contact_s, step_s, other_off_s)


def lengths_at(stride_s: Array, speed_m_s: float, step_s: Array | None = None) -> dict[str, Array]:
    """Stride and step length on a treadmill of constant speed, or nothing if the speed is not known."""
    times_s = {"stride_length_m": stride_s, "step_length_m": step_s}
    return {name: each * speed_m_s for name, each in times_s.items() if each is not None and speed_m_s > 0}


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
