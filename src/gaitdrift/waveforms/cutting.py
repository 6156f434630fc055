"""Cut continuous recordings into cycles, which keep their times."""

import json
from collections import Counter
from contextlib import suppress
from itertools import compress, pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import CubicSpline

from gaitdrift.arrays import Array, Mask, moving_median, true_runs
from gaitdrift.cycles.time_used import TimeUsed, as_attribute, time_used
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import strides_of
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.phrases import counted
from gaitdrift.signals.pace import SLOW_STRIDE_S
from gaitdrift.signals.padding import stack
from gaitdrift.waveforms.boundaries import Boundaries, NoCyclesError, by_contacts, by_period
from gaitdrift.waveforms.curves import Curves, to_dataset

GAP = "a gap longer than max_gap_s"
MISSHAPEN = "its shape is far from that of the cycles before and after it"
# A cycle's distance from another is the RMS difference of the two, once each has a mean of 0 and an SD of 1.
_FAR, _FAR_IN_USUAL_DISTANCES = 0.5, 4.0
_FEWEST_FOR_A_SHAPE = 8
_BRIDGING = " A higher max_gap_s would fill them with a spline, but that part of each cycle would then be invented."
_STOP = 3.0  # times the median stride
_SHORTEST_STRIDE_S = 0.5
_BY_KNEE = (
    "There are no gait events or forces, so each cycle starts where the knee is straightest after its swing. "
    "This is near foot contact, but 0 % of the cycle is not foot contact."
)
_BY_SHAPE = (
    "There are no gait events or forces, so each cycle starts where the signal's main oscillation falls through "
    "its mean. So 0 % is not foot contact."
)


def _cycles_of(values: Array, rate_hz: float, times_s: Array, max_gap_s: float) -> list[Array | None]:
    """Each cycle at about its own rate, from its very start to its very end. None where a long gap touches it."""
    known = np.flatnonzero(np.isfinite(values))
    if known.size < 2:
        return [None] * (times_s.size - 1)
    starts, stops = true_runs(np.isnan(values))
    long = (stops - starts > max_gap_s * rate_hz + 1e-6) | (starts == 0) | (stops == values.size)
    # A gap often hides a peak, which a straight line would cut off.
    spline, edges = CubicSpline(known, values[known]), times_s * rate_hz
    return [
        None
        if np.any((starts[long] - 1 < end - 1e-6) & (stops[long] > start + 1e-6))
        else spline(np.linspace(start, end, max(round(end - start), 1) + 1))
        for start, end in pairwise(edges)
    ]


def _misshapen(cycles: list[Array]) -> Mask:
    """Which cycles are far from the usual shape and from both neighbours, as when a tracker swaps the legs in one.

    A lasting change of shape may be the drift that is being studied, so it is not marked. Nor is a single spike.
    """
    if len(cycles) < _FEWEST_FOR_A_SHAPE:
        return np.zeros(len(cycles), dtype=bool)
    nodes = np.linspace(0, 1, 101)
    shapes = np.array([np.interp(nodes, np.linspace(0, 1, each.size), moving_median(each, 3)) for each in cycles])
    shapes = (shapes - shapes.mean(axis=1, keepdims=True)) / np.maximum(shapes.std(axis=1, keepdims=True), 1e-12)
    from_usual, from_next = (shapes - np.median(shapes, axis=0)).std(axis=1), np.diff(shapes, axis=0).std(axis=1)
    far = max(_FAR, _FAR_IN_USUAL_DISTANCES * float(np.percentile(from_usual, 25)))
    return (from_usual > far) & np.append(True, from_next > far) & np.append(from_next > far, True)


def _reasons(boundaries: Boundaries, cycles: list[Array | None]) -> list[str]:
    """Why each cycle of one curve is left out, or ""."""
    reasons = [str(why) or (GAP if each is None else "") for why, each in zip(boundaries.reasons, cycles, strict=True)]
    sound = {at: each for at, each in enumerate(cycles) if each is not None and not reasons[at]}
    for at in compress(sound, _misshapen(list(sound.values()))):
        reasons[at] = MISSHAPEN
    return reasons


def _boundaries(row: xr.Dataset, contacts: xr.Dataset, way: str) -> Boundaries:
    """Where the cycles start and end, for the leg that this trial's curve belongs to."""
    rate_hz, knee, times_s = row.sampling_rate_hz, row.knee.values, row["time"].values
    has_knee = np.isfinite(knee).any()
    if way == "period":
        found = by_period(knee if has_knee else row.curves.values, rate_hz, is_knee=has_knee)
        found.notes.append(_BY_KNEE if has_knee else _BY_SHAPE)
        if not has_knee and np.median(np.diff(found.times_s)) < _SHORTEST_STRIDE_S:
            found.notes.append(f"A cycle lasts under {_SHORTEST_STRIDE_S} s, so it may be a step and not a stride.")
        if not has_knee and np.median(np.diff(found.times_s)) > SLOW_STRIDE_S:
            found.notes.append(
                f"A cycle lasts over {SLOW_STRIDE_S} s. Unless the gait is that slow, it is two strides."
            )
        return found
    of_knee = None
    with suppress(NoCyclesError):
        of_knee = by_period(knee, rate_hz, is_knee=True)
    at_s, last_s = contacts.contact.values - float(row.clock) - times_s[0], times_s[-1] - times_s[0]
    own = contacts.contact_trial.values == str(row.trial.item() if way == "events" else row.file.item())
    own &= (at_s > -0.5 / rate_hz) & (at_s < last_s + 0.5 / rate_hz)
    feet, doubts = contacts.contact_foot.values[own], contacts.contact_doubt.values[own]
    return by_contacts(at_s[own].clip(0, last_s), feet, doubts, row.side.item(), of_knee, marked=way == "events")


def _trials(recording: xr.Dataset) -> dict[str, list[xr.Dataset]]:
    """Each trial's curves, without the padding after its end."""
    trials = {}
    for trial in dict.fromkeys(recording.trial.values.tolist()):
        own = recording.isel(trial=recording.trial.values == trial)
        own = own.isel(time=slice(np.flatnonzero(np.isfinite(own.curves.values).any(axis=0)).max(initial=0) + 1))
        trials[trial] = [own.isel(trial=row) for row in range(own.sizes["trial"])]
    return trials


def _left_out(facts: pd.DataFrame) -> list[str]:
    notes = []
    for measure, reasons in facts.groupby("measure", sort=False).reason:
        if counts := Counter(filter(None, reasons)):
            name = "" if measure == ONLY_MEASURE else f" of {measure}"
            causes = "; ".join(f"{reason} ({count})" for reason, count in counts.most_common())
            cure = _BRIDGING if counts[GAP] > len(reasons) / 2 else ""
            notes.append(f"{counts.total()} of {counted(len(reasons), 'cycle')}{name} left out: {causes}.{cure}")
    return notes


def _time_used(facts: pd.DataFrame, trials_s: dict[str, list[tuple[float, float]]]) -> dict[str, TimeUsed]:
    """For each measure, from the start and end of each trial that holds it."""
    accepted = facts.loc[facts.reason == ""]
    return {
        measure: time_used(
            accepted.loc[accepted.measure == measure, ["start_s", "end_s"]].to_numpy(),
            np.array(spans_s),
            "" if measure == ONLY_MEASURE else measure,
        )
        for measure, spans_s in trials_s.items()
    }


def cut_recording(
    recording: xr.Dataset, footfalls: xr.Dataset | None, max_gap_s: float, place: str
) -> tuple[xr.Dataset, list[str]]:
    """Cut a continuous recording into a curve for each cycle, with notes. `footfalls` are contacts found in force."""
    trials, way, rate_hz = _trials(recording), recording.attrs["cut_by"], recording.attrs["sampling_rate_hz"]
    if footfalls is not None and len(set(recording.file.values)) < len(trials):
        raise InputError(f"{place}: one file holds several trials, so one force cannot cut it. Set `cut: period`.")
    values, facts, notes, failures, before_s = [], list[dict[str, Any]](), [], [], 0.0
    trials_s: dict[str, list[tuple[float, float]]] = {}
    starts_s = {}
    for trial, rows in trials.items():
        starts_s[trial] = float(before_s)
        legs: dict[str, Boundaries] = {}
        for row in rows:
            measure, side, times_s = row.measure.item(), row.side.item(), row["time"].values
            trials_s.setdefault(measure, []).append((before_s + times_s[0], before_s + times_s[-1] + 1 / rate_hz))
            try:
                if side not in legs:  # the angles of one leg share their cycles
                    legs[side] = _boundaries(row, recording if footfalls is None else footfalls, way)
            except NoCyclesError as error:
                failures.append(f"Trial {trial}{'' if measure == ONLY_MEASURE else f', {measure}'}: {error}.")
                continue
            notes += legs[side].notes
            edges_s = before_s + times_s[0] + legs[side].times_s
            curves = _cycles_of(row.curves.values, rate_hz, legs[side].times_s, max_gap_s)
            for at, (cycle, reason) in enumerate(zip(curves, _reasons(legs[side], curves), strict=True)):
                label = f"{trial}.{at + 1}" if len(trials) > 1 else str(at + 1)
                values.append(np.full(1, np.nan) if reason or cycle is None else cycle)
                own = {"start_s": edges_s[at], "end_s": edges_s[at + 1], "reason": reason}
                facts.append({"trial": label, "measure": measure} | own)
        before_s += rows[0]["time"].values[-1] + 1 / rate_hz
    if not facts:
        cure = "Exclude it" + ("." if way == "period" else ", or set `cut: period`.")
        raise InputError(f"{place}: it cannot be cut into cycles by {way}. {failures[0]} {cure}")
    if len(trials) > 1:
        notes.append("The pauses between the trials are unknown, so time runs on from each trial to the next.")
    table = pd.DataFrame(facts)
    notes += [*(f"Not cut, and left out. {each}" for each in failures), *_left_out(table)]
    used = _time_used(table, trials_s).values()
    notes += [note for each in used for note in each.notes()]
    cycles = to_dataset(Curves(stack(values), table, recording.curves.units), "cycles as recorded")
    sides = dict(zip(recording.measure.values.tolist(), recording.side.values.tolist(), strict=True))
    cycles.attrs = {"legs": json.dumps(sides), "trial_starts_s": json.dumps(starts_s)}
    return cycles.assign_attrs(recording.attrs | as_attribute(used)), list(dict.fromkeys(notes))


def first_leg_strides(cycles: xr.Dataset) -> xr.Dataset:
    """The strides of the first measure's leg. A gap or a flaw within a stride leaves its time as good as it was."""
    own = cycles.measure.values == cycles.measure.values[0]
    start_s, end_s, reasons = (cycles[name].values[own] for name in ("start_s", "end_s", "reason"))
    lengths_s = end_s - start_s
    columns = {"ST": np.where(np.isin(reasons, ("", GAP, MISSHAPEN)), lengths_s, np.nan)}
    if (speed_m_s := cycles.attrs.get("speed_m_s", np.nan)) > 0:
        columns["SL"] = columns["ST"] * speed_m_s
    is_break = (start_s[1:] > end_s[:-1]) | (lengths_s[:-1] > _STOP * np.median(lengths_s))
    return strides_of(columns).assign_coords(
        bout=variable("stride", np.append(0, np.cumsum(is_break)), "1", "bout, from 0"),
        start=variable("stride", start_s, "s", "the stride's start"),
    )
