"""Leave out the curves that `exclude_cycles` names.

This is done after cleaning. The cohort's number of nodes is then settled without it, and other recordings' curves need
not be aligned again.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Indices
from gaitdrift.cycles.by_hand import Matched, Outcome, match
from gaitdrift.io.left_out import Entry
from gaitdrift.waveforms.curves import Curves

# The attributes of a recording that was cut: the leg of each measure, and where each trial starts on its clock.
OF_CUTTING = ("legs", "trial_starts_s")


def _on_one_clock(entry: Entry, starts_s: dict[str, float]) -> Entry:
    """The trials were laid end to end. An entry that names one gives its times from that trial's start."""
    if entry.trial not in starts_s or entry.time_s is None:
        return entry
    shift_s = starts_s[entry.trial]
    return entry._replace(time_s=entry.time_s + shift_s, end_s=None if entry.end_s is None else entry.end_s + shift_s)


def cycle_of_each_curve(curves: xr.Dataset) -> Indices:
    """Its row among the recording's cycles, where the angles of one stride or of one trial share a row."""
    if "start_s" not in curves.variables:
        return pd.factorize(curves["trial"].values)[0]
    spans_s = np.column_stack([curves["start_s"].values, curves["end_s"].values])
    return np.unique(spans_s, axis=0, return_inverse=True)[1].ravel()


def match_curves(entries: Sequence[Entry], curves: xr.Dataset) -> Matched:
    """Which rows of one recording's `read`, `cut` or `clean` artifact the entries name."""
    labels, numbers = curves["trial"].values.astype(str), cycle_of_each_curve(curves) + 1
    if not entries or "start_s" not in curves.variables:
        return match(entries, {"trial": labels, "cycle_number": numbers})
    legs, trial_starts_s = (json.loads(curves.attrs.get(name, "{}")) for name in OF_CUTTING)
    starts_s, ends_s = curves["start_s"].values, curves["end_s"].values
    trials = [label.rpartition(".")[0] or next(iter(trial_starts_s), "") for label in labels]
    sides = np.array([legs.get(name, "") for name in curves["measure"].values], dtype=str)
    given = {"start_s": starts_s, "end_s": ends_s, "trial": trials, "side": sides, "cycle_number": numbers}
    matched = match([_on_one_clock(entry, trial_starts_s) for entry in entries], given)
    outcomes = [Outcome(entry, own.cycles, own.remark) for entry, own in zip(entries, matched.outcomes, strict=True)]
    return replace(matched, outcomes=outcomes)


def reasons_by_hand(entries: Sequence[Entry], recordings: Iterable[xr.Dataset]) -> np.ndarray:
    """For the curves of several recordings, one after another."""
    found = []
    for each in recordings:
        own = [entry for entry in entries if entry[:2] == (each.attrs["subject"], each.attrs["condition"])]
        found.append(match_curves(own, each).reasons)
    return np.concatenate(found)


def emptied(curves: Curves, reasons: np.ndarray) -> Curves:
    """The curves, with no values in those that have one of these reasons."""
    is_out = reasons != ""
    if not is_out.any():
        return curves
    values = np.where(is_out[:, None], np.nan, curves.values)
    return curves.changed(values, reason=np.where(is_out, reasons, curves.facts.reason.to_numpy(str)))


def strides_left_out(entries: Sequence[Entry], cut: xr.Dataset) -> np.ndarray:
    """For the stride series, which follows the leg of the first measure."""
    return match_curves(entries, cut).is_out[cut["measure"].values == cut["measure"].values[0]]
