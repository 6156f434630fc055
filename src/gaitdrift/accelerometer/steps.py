"""From a recording to the list of its steps: the `contacts` artifact."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.accelerometer import detectors
from gaitdrift.accelerometer.bouts import Bout, find_bouts
from gaitdrift.accelerometer.intervals import UNITS, measure_steps, step_numbers
from gaitdrift.accelerometer.passed_over import passed_over_s
from gaitdrift.accelerometer.sides import find_sides
from gaitdrift.accelerometer.smoothing import moving_mean
from gaitdrift.arrays import Array, true_runs
from gaitdrift.cycles.time_used import TimeUsed, time_used
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import listed

LOWEST_RATE_HZ = 20
_MARGIN_S = 2.0  # around a bout, for the filters to settle
# Each column's type, units and long name.
_COLUMNS: dict[str, tuple[type, str, str]] = {
    "bout": (int, "1", "bout, from 1"),
    "number": (int, "1", "step of the bout, counting missed ones; even for the left foot if sides are known"),
    "gait": (str, "1", "walking or running"),
    "detector": (str, "1", "what placed the contacts"),
    "side": (str, "1", "left, right, or empty if unknown"),
    "initial_contact": (float, "s", "initial contact, since the first sample"),
    "final_contact": (float, "s", "final contact of the same foot, since the first sample"),
} | {name: (float, units, name.replace("_", " ")) for name, units in UNITS.items()}


def _bouts(signal: xr.Dataset, settings: Settings) -> Iterator[tuple[slice, Array, Bout]]:
    """Each bout with the samples around it and their load. Its peaks count from the first of those."""
    vertical_g, rate_hz = signal.levelled.sel(axis="vertical").values, signal.sampling_rate_hz
    sideways_g = signal.levelled.sel(axis="mediolateral").values if "mediolateral" in signal.axis else None
    margin = round(_MARGIN_S * rate_hz)
    for start, stop in zip(*true_runs(np.isfinite(vertical_g)), strict=True):
        run = vertical_g[start:stop]
        # The mean is one body weight, whatever the sensor's gain and whatever tilt a missing axis has left.
        load = run / np.maximum(moving_mean(run, rate_hz), 0.1)
        min_steps = settings.accelerometer.min_steps
        sway_g = None if sideways_g is None else np.nan_to_num(sideways_g[start:stop])
        for bout in find_bouts(load, rate_hz, sway_g=sway_g, expected_gait=settings.gait, min_steps=min_steps):
            first, last = max(bout.peaks[0] - margin, 0), min(bout.peaks[-1] + margin, run.size)
            yield slice(start + first, start + last), load[first:last], replace(bout, peaks=bout.peaks - first)


def _sides(signal: xr.Dataset, bout: Bout, settings: Settings) -> list[str]:
    sign = {"right": 1, "left": -1}.get(settings.accelerometer.mediolateral_positive)
    if sign is None or "mediolateral" not in signal.axis:
        return [""] * bout.peaks.size
    rightward_g = sign * signal.levelled.sel(axis="mediolateral").values
    return find_sides(rightward_g, signal.sampling_rate_hz, bout, settings.accelerometer.side_cutoff_hz)


def _steps_of_bout(
    signal: xr.Dataset, span: slice, load: Array, bout: Bout, settings: Settings, wanted: str
) -> dict[str, Any] | None:
    rate_hz, around = signal.sampling_rate_hz, signal.isel(time=span)
    detector = bout.gait if wanted == "auto" else wanted
    if detector == "published":
        bandpassed_g, scale = around.bandpassed.sel(axis="vertical").values, settings.accelerometer.wavelet_scale
        initial, final = detectors.published_contacts(bandpassed_g, rate_hz, bout.peaks, scale)
    elif detector == "running":
        initial, final = detectors.running_contacts(load, rate_hz, bout.peaks, settings.accelerometer.contact_level_g)
    else:
        initial, final = detectors.walking_contacts(load, rate_hz, bout.peaks)
    # Two peaks of an irregular step can lead back to one contact.
    placed = initial > np.fmax.accumulate(np.append(-1.0, initial))[:-1]
    if not placed.any():
        return None
    initial_s, final_s = ((span.start + samples[placed]) / rate_hz for samples in (initial, final))
    final_s[final_s <= initial_s] = np.nan
    speed_m_s = signal.speed.values if "speed" in signal else signal.attrs.get("speed_m_s", np.nan)
    numbers, sides = step_numbers(initial_s), np.array(_sides(around, bout, settings))[placed]
    even = sides[numbers % 2 == 0]
    return {
        "number": numbers + (np.sum(even == "right") > np.sum(even == "left")),
        "gait": bout.gait,
        "detector": detector,
        "side": sides,
        "initial_contact": initial_s,
        "final_contact": final_s,
    } | measure_steps(initial_s, final_s, speed_m_s, rate_hz)


def find_steps(signal: xr.Dataset, settings: Settings, detector: str = "") -> xr.Dataset:
    """Every step of a `level` artifact, in order; by `detector`, if not by that of the settings."""
    bouts: list[dict[str, Any]] = []
    if signal.sampling_rate_hz >= LOWEST_RATE_HZ:
        for span, load, bout in _bouts(signal, settings):
            if steps := _steps_of_bout(signal, span, load, bout, settings, detector or settings.accelerometer.detector):
                bouts.append(steps | {"bout": len(bouts) + 1})
    columns = {}
    for name, (kind, units, long_name) in _COLUMNS.items():
        parts = [np.broadcast_to(steps[name], steps["number"].shape) for steps in bouts]
        columns[name] = variable("step", np.concatenate(parts or [np.empty(0)]).astype(kind), units, long_name)
    vertical_g = signal.levelled.sel(axis="vertical").values
    starts_s, ends_s = passed_over_s(vertical_g, signal.sampling_rate_hz, columns["initial_contact"].values)
    columns["passed_over_start"] = variable("stretch", starts_s, "s", "start of movement that gave no steps")
    columns["passed_over_end"] = variable("stretch", ends_s, "s", "end of movement that gave no steps")
    for name in ("initial_contact", "final_contact", "passed_over_start", "passed_over_end"):
        columns[name].values = columns[name].values + float(signal.time[0])  # a window keeps the recording's clock
    return xr.Dataset(columns, attrs={"speed_source": signal.speed_source})


def step_table(steps: xr.Dataset) -> pd.DataFrame:
    """A `contacts` artifact with a row a step."""
    return pd.DataFrame({name: steps[name].values.astype(kind) for name, (kind, _, _) in _COLUMNS.items()})


def passed_over_table(steps: xr.Dataset) -> pd.DataFrame:
    """The stretches of movement without steps in a `contacts` artifact."""
    return pd.DataFrame({f"{edge}_s": np.array(steps.get(f"passed_over_{edge}", [])) for edge in ("start", "end")})


def of_one_gait(steps: pd.DataFrame, gait: str) -> pd.DataFrame:
    """The steps of "walking", of "running", or of the "commonest" of the two."""
    return steps[steps.gait == (steps.gait.mode()[0] if gait == "commonest" and len(steps) else gait)]


def time_used_by_steps(signal: xr.Dataset, found: xr.Dataset, gait: str) -> TimeUsed:
    """The time in the steps of one gait. Rests and the other gait are unused, but they are no fault of the recording.

    Lost are the gaps in the signal, the movement that gave no steps, and the intervals that are not one step.
    """
    times_s, steps = signal.time.values, of_one_gait(step_table(found), gait)
    steps_s = np.column_stack([steps.initial_contact, steps.groupby("bout").initial_contact.shift(-1)])
    starts, stops = true_runs(np.isnan(signal.levelled.sel(axis="vertical").values))
    gaps_s = times_s[np.column_stack([starts, stops - 1])]
    expected_s = np.concatenate([steps_s[np.isfinite(steps_s[:, 1])], gaps_s, passed_over_table(found).to_numpy(float)])
    return time_used(steps_s[steps.step_time.notna()], np.array([[times_s[0], times_s[-1]]]), expected_s=expected_s)


def step_notes(signal: xr.Dataset, found: xr.Dataset, min_steps: int) -> Iterator[str]:
    """What the report should say about a recording's steps."""
    if signal.sampling_rate_hz < LOWEST_RATE_HZ:
        yield f"No steps were sought: they need a sampling rate of at least {LOWEST_RATE_HZ} Hz."
        return
    steps, spans_s = step_table(found), passed_over_table(found).to_numpy()
    if spans_s.size:
        spans = listed([f"{start_s:.0f} to {end_s:.0f} s" for start_s, end_s in spans_s], 5)
        yield f"Passed over movement that lacks the rhythm of gait: {spans}. All of it is in tables/passed_over.csv."
    if steps.empty:
        yield f"No steps were found: nowhere are there {min_steps} in a row."
        return
    if irregular := steps.step_time.isna().sum() - steps.bout.nunique():
        yield f"{irregular} of {len(steps) - steps.bout.nunique()} step times were left out, as missed or extra steps."
    if mismatched := ((steps.detector != "published") & (steps.detector != steps.gait)).sum():
        yield f"{mismatched} steps are not of the gait that the detector is for. Set accelerometer.detector to auto."
