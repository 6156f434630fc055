"""A recording's fingerprint: the few numbers by which it is compared with the others of its dataset."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, groups_of, percentiles, true_runs
from gaitdrift.io.artifacts import variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.unlike.copies import rounding_step, spot_samples

NODES = 50
# What a series is, which decides how it is compared. Force has a sort for each way of loading a plate.
CURVE, MEASURE, CLOCK, GRAVITY, SPEED_RATIO, SAMPLES = "curve", "measure", "clock", "gravity", "speed ratio", "samples"
TREADMILL, WALKING_STEPS, RUNNING_STEPS = "treadmill", "walking steps", "running steps"
OWN_SHAPE = "own shape"  # cycles that were cut by neither events nor a knee may start anywhere

_MOST_SAMPLED_CURVES = 3  # of a trial; a copied file repeats them all
_FEWEST_FOR_A_SPREAD = 4
_LIGHTEST_STEP_N = 50.0
_LONGEST_UNLOADED_S, _SHORTEST_BOUT_S = 1.5, 5.0
_SHORTEST_CONTACT_S, _LONGEST_RUNNING_CONTACT_S = 0.08, 0.4


@dataclass(frozen=True)
class Fingerprint:
    """One measure, curve or signal of a recording, or of one trial of a recording of curves."""

    name: str
    sort: str
    level: float = np.nan  # its typical value, with its sign
    spread: float = np.nan  # how far its values lie from that, as an SD
    units: str = "1"
    trial: str = ""
    step: float = 0.0  # to which its values were rounded
    samples: Array = field(default_factory=lambda: np.zeros(0))
    shape: Array = field(default_factory=lambda: np.full(NODES, np.nan))  # of a curve: its typical cycle


def _sampled(series: Fingerprint, values: Array) -> Fingerprint:
    return replace(series, samples=spot_samples(values), step=rounding_step(values))


def _of_numbers(name: str, values: Array, units: str, sort: str = MEASURE) -> Fingerprint:
    low, middle, high = percentiles(values, [10, 50, 90])
    known = np.isfinite(values).sum() >= _FEWEST_FOR_A_SPREAD and high > low
    return Fingerprint(name, sort, middle, (high - low) / 2.56 if known else np.nan, units)


def _spans_n(verticals_n: Array) -> Array:
    return np.nan_to_num([np.ptp(percentiles(each, [3, 99.5])) for each in verticals_n])


def _above_zero(vertical_n: Array) -> Array:
    """Take off a plate's offset. A plate that is never unloaded does not show it, and is left as it is."""
    floor_n, peak_n = percentiles(vertical_n, [3, 99.5])
    rests = np.mean(vertical_n < floor_n + 0.05 * (peak_n - floor_n)) > 0.2
    return vertical_n - floor_n if rests or floor_n < 0.3 * peak_n else vertical_n


def carried_load(verticals_n: Array, rate_hz: float) -> tuple[str, float]:
    """How the (plate, time) forces were loaded, and their mean meanwhile.

    Over a bout on a treadmill that mean is the body's weight at any speed, walking or running.
    """
    spans_n = _spans_n(verticals_n)
    if spans_n.max() < _LIGHTEST_STEP_N:
        return SAMPLES, np.nan
    used_n = np.array([_above_zero(each) for each in verticals_n[spans_n > 0.1 * spans_n.max()]])
    total_n = used_n.sum(axis=0)
    loaded = total_n > 0.1 * percentiles(total_n, 99.5)
    for start, stop in zip(*true_runs(~loaded), strict=True):
        loaded[start:stop] = stop - start < _LONGEST_UNLOADED_S * rate_hz and start > 0 and stop < loaded.size
    bouts = [total_n[a:b] for a, b in zip(*true_runs(loaded), strict=True) if b - a >= _SHORTEST_BOUT_S * rate_hz]
    if bouts:
        return TREADMILL, float(np.nanmean(np.concatenate(bouts)))
    contacts = [
        plate_n[start:stop]
        for plate_n in used_n
        for start, stop in zip(*true_runs(plate_n > 0.1 * spans_n.max()), strict=True)
        if stop - start >= _SHORTEST_CONTACT_S * rate_hz
    ]
    if not contacts:
        return SAMPLES, np.nan
    fullest_n = max(contacts, key=np.sum)  # and not a foot that only clipped a plate
    is_run = fullest_n.size < _LONGEST_RUNNING_CONTACT_S * rate_hz
    return RUNNING_STEPS if is_run else WALKING_STEPS, float(fullest_n.mean())


def _of_force(recording: xr.Dataset) -> Iterator[Fingerprint]:
    verticals_n = recording.force.sel(component="vertical").values
    sort, load_n = carried_load(verticals_n, recording.attrs["sampling_rate_hz"])
    spans_n = _spans_n(verticals_n)
    first_used_n = verticals_n[np.argmax(spans_n > 0.5 * spans_n.max())]  # not by name: a copy may have other headings
    yield _sampled(Fingerprint("force", sort, load_n, units="N"), first_used_n)


def _of_acceleration(recording: xr.Dataset) -> Iterator[Fingerprint]:
    axes_g = recording["acceleration"]
    gravity_g = float(np.linalg.norm([each[np.isfinite(each)].mean() for each in axes_g.values]))
    vertical_g = axes_g.sel(axis="vertical").values
    # A sensor that lay about for part of the time has no one direction of gravity.
    upright = abs(np.nanmean(vertical_g)) > 0.8 * np.nanmean(np.abs(vertical_g)) and axes_g.sizes["axis"] == 3
    size_g = percentiles(np.linalg.norm(axes_g.values, axis=0), 50)
    steady = upright and 0.7 < gravity_g / size_g < 1.4
    yield _sampled(Fingerprint("acceleration", GRAVITY, gravity_g if steady else np.nan, units="g"), vertical_g)
    if "speed" in recording:
        speed_m_s = recording["speed"].values
        yield _of_numbers("speed", speed_m_s[speed_m_s > 0.1 * percentiles(speed_m_s, 95)], "m/s")


def _of_table(recording: xr.Dataset) -> Iterator[Fingerprint]:
    accepted = recording["accepted"].values if "accepted" in recording.coords else slice(None)
    for name, each in recording.data_vars.items():
        yield _sampled(_of_numbers(str(name), each.values[accepted], each.attrs["units"]), each.values)
    if {"ST", "SL", "SS"} <= set(recording.data_vars) and "stride" in recording.dims:
        ratios = recording["SS"].values * recording["ST"].values / recording["SL"].values
        yield _of_numbers("SS", ratios, "1", SPEED_RATIO)
    if "time_s" in recording.coords:
        intervals_s = np.diff(recording["time_s"].values)
        yield _of_numbers("time", intervals_s[intervals_s > 0], "s", CLOCK)


def _of_events(recording: xr.Dataset) -> Iterator[Fingerprint]:
    """Blocks differ in pace on purpose, and the reader has checked the unit of time, so only copies are looked for."""
    times_s, (start_s, end_s) = recording["time_s"].values, recording.attrs.get("analysed_s", (-np.inf, np.inf))
    intervals_s = np.diff(times_s[(times_s >= start_s) & (times_s < end_s)])
    yield _sampled(Fingerprint("events", SAMPLES, units="s"), intervals_s)


def typical_cycle(cycles: Array) -> Array:
    """The median of (cycle, sample) curves of any lengths, padded with NaN, at `NODES` places."""
    stretched = []
    for cycle in cycles:
        if (known := np.flatnonzero(np.isfinite(cycle))).size > 2:
            stretched.append(np.interp(np.linspace(0, known[-1], NODES, endpoint=False), known, cycle[known]))
    return np.median(stretched, axis=0) if stretched else np.full(NODES, np.nan)


def _measures(curves: xr.Dataset) -> np.ndarray:
    return curves["measure"].values if "measure" in curves else np.full(curves.sizes["trial"], ONLY_MEASURE)


def _of_curves(recording: xr.Dataset, cut: xr.Dataset) -> Iterator[Fingerprint]:
    """Each trial has series of its own, since a walker may face the other way in every second one."""
    trials, measures, owners = recording["trial"].values, _measures(recording), cut["trial"].values
    if "cut_by" in recording.attrs:  # the cycles of trial 3 are 3.1, 3.2 and so on, unless it is the only one
        several = len(set(trials)) > 1
        owners = np.array([each.rpartition(".")[0] if several else trials[0] for each in owners])
    cut_measures, cycles, curves = _measures(cut), cut["curves"].values, recording["curves"]
    rows = {(owners[each[0]], cut_measures[each[0]]): each for each in groups_of([owners, cut_measures])}
    sampled = sorted(set(measures))[:_MOST_SAMPLED_CURVES]
    for trial, name, values in zip(trials.tolist(), measures.tolist(), curves.values, strict=True):
        shape = typical_cycle(cycles[rows.get((trial, name), slice(0))])
        series = Fingerprint(name, CURVE, shape.mean(), shape.std(), curves.attrs["units"], trial, shape=shape)
        yield _sampled(series, values) if name in sampled else series


def fingerprint(recording: xr.Dataset, cut: xr.Dataset | None = None) -> xr.Dataset:
    """From a recording as it was read. `cut` holds its cycles, if it is a continuous recording of curves."""
    if "curves" in recording:
        series = list(_of_curves(recording, recording if cut is None else cut))
    elif "mark" in recording.dims:
        series = list(_of_events(recording))
    elif "force" in recording:
        series = list(_of_force(recording))
    else:
        series = list(_of_acceleration(recording) if "acceleration" in recording else _of_table(recording))
    about = {name: recording.attrs[name] for name in ("mass_kg", "cut_by", "block_start_s") if name in recording.attrs}
    if about.get("cut_by") == "period" and not np.isfinite(recording["knee"].values).any():
        about["cut_by"] = OWN_SHAPE
    return _to_dataset(series).assign_attrs(about)


_PLAIN = [each.name for each in fields(Fingerprint) if each.name not in ("samples", "shape")]


def _to_dataset(series: Sequence[Fingerprint]) -> xr.Dataset:
    stored = {
        name: variable("series", np.array([getattr(each, name) for each in series]), "1", name) for name in _PLAIN
    }
    samples = np.concatenate([each.samples for each in series]).astype("f4")
    return xr.Dataset(stored).assign(
        shape=variable(("series", "node"), np.array([each.shape for each in series], "f4"), "1", "typical cycle"),
        n_samples=variable("series", [each.samples.size for each in series], "1", "how many of the samples are its"),
        samples=variable("sample", samples, "1", "some values of each series, one series after another"),
    )


def series_of(stored: xr.Dataset) -> list[Fingerprint]:
    columns: dict[str, Any] = {name: stored.variables[name].values.tolist() for name in _PLAIN}
    columns["samples"] = np.split(stored["samples"].values, np.cumsum(stored["n_samples"].values)[:-1])
    columns["shape"] = stored["shape"].values
    return [Fingerprint(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]
