"""A recording's raw and filtered signals over time, whatever its kind, and the cycles that belong on each."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.waveforms.by_hand import cycle_of_each_curve

# The folders of a run that hold what is drawn. A recording has some of them.
STAGES = ("read", "filter", "cut", "clean")
_EVENTS_HZ = 200.0
_NODES = np.linspace(0, 1, 101)


@dataclass(frozen=True)
class Channel:
    """One plate's force, one axis or one angle, evenly sampled. `has_cycle` tells the cycles that were found in it."""

    name: str
    start_s: float
    rate_hz: float
    raw: Array
    filtered: Array | None
    has_cycle: Mask
    side: str = ""  # of its cycles, where they do not say
    band: tuple[float, float] = (0, 1)  # the share of a plot's height in which its cycles are shaded

    @property
    def end_s(self) -> float:
        return self.start_s + (self.raw.size - 1) / self.rate_hz

    def between(self, values: Array, from_s: float, to_s: float, most_points: int) -> tuple[Array, Array]:
        """The times and values of a stretch. A long one keeps the extremes of each short piece, so no spike is lost."""
        edges = np.array([from_s - self.start_s, to_s - self.start_s]) * self.rate_hz
        first, stop = np.clip([np.floor(edges[0]), np.ceil(edges[1]) + 1], 0, values.size).astype(int)
        if stop - first <= most_points:
            return self.start_s + np.arange(first, stop) / self.rate_hz, values[first:stop]
        starts = np.arange(0, stop - first, -(-2 * (stop - first) // most_points))
        extremes = [each.reduceat(values[first:stop], starts) for each in (np.fmin, np.fmax)]
        return self.start_s + np.repeat(first + starts, 2) / self.rate_hz, np.column_stack(extremes).ravel()

    def curves(self, starts_s: Array, ends_s: Array) -> Array:
        """Each of these cycles on 101 points: filtered or, where it was rejected before that, raw."""
        at = (starts_s[:, None] + (ends_s - starts_s)[:, None] * _NODES - self.start_s) * self.rate_hz
        at = np.clip(np.nan_to_num(at), 0, self.raw.size - 1)
        before = np.minimum(at.astype(int), self.raw.size - 2)

        def interpolated(values: Array) -> Array:
            return values[before] + (at - before) * (values[before + 1] - values[before])

        raw = interpolated(self.raw)
        filtered = raw if self.filtered is None else interpolated(self.filtered)
        return np.where(np.isnan(filtered).mean(axis=1, keepdims=True) > 0.5, raw, filtered)


@dataclass(frozen=True)
class Signal:
    """The channels that share an axis, such as the vertical force of two belts."""

    label: str  # with its unit
    channels: list[Channel]

    @property
    def has_cycle(self) -> Mask:
        return np.logical_or.reduce([each.has_cycle for each in self.channels])

    def bands(self, rows: Indices) -> tuple[Array, Array]:
        """The bottom and the top of these cycles' shading."""
        channels = np.argmax([each.has_cycle[rows] for each in self.channels], axis=0)
        bottoms, tops = np.array([each.band for each in self.channels], dtype=float)[channels].T
        return bottoms, tops


def _clock(artifact: xr.Dataset) -> tuple[float, float]:
    return float(artifact["time"].values[0]), float(artifact.attrs["sampling_rate_hz"])


def _vertical_first(names: np.ndarray) -> list[str]:
    return sorted(names.tolist(), key=lambda name: name != "vertical")


def _of_force(stages: Mapping[str, xr.Dataset], cycles: pd.DataFrame) -> list[Signal]:
    raw, signals = stages["read"], []
    used = stages.get("filter", raw)
    for component in _vertical_first(used["component"].values):
        channels = []
        for plate in used["plate"].values.tolist():
            raw_n, used_n = (each["force"].sel(plate=plate, component=component).values for each in (raw, used))
            filtered_n = used_n if "filter" in stages else None
            channels.append(
                Channel(f"plate {plate}", *_clock(raw), raw_n, filtered_n, (cycles.plate == plate).to_numpy())
            )
        signals.append(Signal(f"{component.capitalize()} force (N)", channels))
    return signals


def _of_acceleration(stages: Mapping[str, xr.Dataset], cycles: pd.DataFrame) -> list[Signal]:
    raw, signals = stages["read"], []
    for axis in _vertical_first(raw["axis"].values):
        values = raw["acceleration"].sel(axis=axis).values, stages["filter"]["bandpassed"].sel(axis=axis).values
        channel = Channel(axis, *_clock(raw), *values, np.ones(len(cycles), dtype=bool))
        signals.append(Signal(f"{axis.capitalize()} acceleration (g)", [channel]))
    return signals


def _end_to_end(read: xr.Dataset, measure: str, trial_starts_s: Mapping[str, float]) -> Array:
    """One angle's trials on the clock of its cycles."""
    rate_hz, samples = read.attrs["sampling_rate_hz"], read.sizes["time"]
    values = np.full(round(max(trial_starts_s.values()) * rate_hz) + samples, np.nan)
    for row in np.flatnonzero(read["measure"].values == measure):
        first = round(trial_starts_s[str(read["trial"].values[row])] * rate_hz)
        values[first : first + samples] = read["curves"].values[row]
    return values


def _laid_back(cleaned: xr.Dataset, rows: Mask, times_s: Array) -> Array:
    """Angles are cleaned and smoothed a cycle at a time. This puts those cycles back on the recording's clock."""
    values = np.full(times_s.size, np.nan)
    for curve, start_s, end_s in zip(
        *(cleaned[name].values[rows] for name in ("curves", "start_s", "end_s")), strict=True
    ):
        if (curve := curve[np.isfinite(curve)]).size > 1:
            inside = slice(*np.searchsorted(times_s, [start_s, end_s + 1e-9]))
            values[inside] = np.interp(times_s[inside], np.linspace(start_s, end_s, curve.size), curve)
    return values


def _of_angles(stages: Mapping[str, xr.Dataset], cycles: pd.DataFrame) -> list[Signal]:
    if "cut" not in stages:
        return []
    read, cut, signals = stages["read"], stages["cut"], []
    (start_s, rate_hz), units = _clock(read), read["curves"].attrs["units"]
    trial_starts_s = json.loads(cut.attrs["trial_starts_s"])
    for measure, side in json.loads(cut.attrs["legs"]).items():
        raw, own = _end_to_end(read, measure, trial_starts_s), cut["measure"].values == measure
        cleaned = _laid_back(stages["clean"], own, start_s + np.arange(raw.size) / rate_hz)
        has_cycle = np.isin(np.arange(len(cycles)), cycle_of_each_curve(cut)[own])
        name = "The curve" if measure == ONLY_MEASURE else measure
        label = name if units == "1" else f"{name} ({units})"
        signals.append(Signal(label, [Channel(name, start_s, rate_hz, raw, cleaned, has_cycle, side)]))
    return signals


def _of_events(stages: Mapping[str, xr.Dataset], cycles: pd.DataFrame) -> list[Signal]:
    """Events have no signal, so two are made of them. A missed or doubled contact shows in the second."""
    marks_s, sides, events = (stages["read"][name].values for name in ("time_s", "side", "event"))
    if not marks_s.size:
        return []
    times_s = np.arange(marks_s.min() - 0.5, marks_s.max() + 0.5, 1 / _EVENTS_HZ, dtype=float)
    on_ground, since_contact = [], []
    for side in np.unique(sides).tolist():
        contacts_s, offs_s = (np.sort(marks_s[(sides == side) & (events == name)]) for name in ("contact", "off"))
        last_contact_s, last_off_s = (
            np.append(-np.inf, each)[each.searchsorted(times_s)] for each in (contacts_s, offs_s)
        )
        channel = partial(
            Channel, side, float(times_s[0]), _EVENTS_HZ, filtered=None, has_cycle=(cycles.side == side).to_numpy()
        )
        if np.unique(sides).size > 1:  # the two feet's strides overlap all the time
            channel = partial(channel, band=(0, 0.47) if side == "right" else (0.47, 1))
        since_contact.append(channel(np.where(np.isfinite(last_contact_s), times_s - last_contact_s, np.nan)))
        if offs_s.size:
            on_ground.append(channel(np.where(last_contact_s > last_off_s, -1.0 if side == "right" else 1.0, 0.0)))
    signals = [Signal("On the ground: left 1, right −1", on_ground), Signal("Time since contact (s)", since_contact)]
    return [each for each in signals if each.channels]


_BY_KIND: dict[str, Callable[[Mapping[str, xr.Dataset], pd.DataFrame], list[Signal]]] = {
    "force": _of_force,
    "accelerometer": _of_acceleration,
    "waveforms": _of_angles,
    "events": _of_events,
}


def signals_of(kind: str, stages: Mapping[str, xr.Dataset], cycles: pd.DataFrame) -> list[Signal]:
    """From a recording's artifacts and its rows of measures.csv. A table of strides or of measures has none."""
    return _BY_KIND[kind](stages, cycles) if kind in _BY_KIND else []


def spans_of(cycles: pd.DataFrame) -> tuple[Array, Array]:
    """When each cycle starts and ends. One whose lift-off was not found is given the usual length."""
    starts_s, ends_s = cycles.start_s.to_numpy(float), cycles.end_s.to_numpy(float)
    lengths_s = (ends_s - starts_s)[np.isfinite(ends_s - starts_s)]
    return starts_s, np.where(np.isnan(ends_s), starts_s + (np.median(lengths_s) if lengths_s.size else 0.1), ends_s)


def feet_of(cycles: pd.DataFrame, signal: Signal | None) -> np.ndarray:
    """Each cycle's foot, or else its plate where there are several, or ""."""
    feet = cycles.side.to_numpy(object).copy()
    for channel in signal.channels if signal else ():
        other = channel.side or (channel.name if len(signal.channels) > 1 else "")  # type: ignore[union-attr]
        feet[channel.has_cycle & (feet == "")] = other
    return feet.astype(str)
