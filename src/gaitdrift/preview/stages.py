"""One recording's artifacts as a run would make them, up to its cycles, before any is left out by hand."""

from collections.abc import Callable

import xarray as xr

from gaitdrift.accelerometer.cycles import step_cycles
from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.steps import find_steps, time_used_by_steps
from gaitdrift.cycles.given import cycles_of_table
from gaitdrift.cycles.time_used import as_attribute
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.events.cycles import event_cycles
from gaitdrift.force.cycles import stance_cycles
from gaitdrift.force.filtering import filtered
from gaitdrift.force.measures import impact_force
from gaitdrift.force.segments import segment
from gaitdrift.io.recording import Recording
from gaitdrift.preview.curves import cut_if_continuous
from gaitdrift.sources import own_files
from gaitdrift.strides.cycles import stride_cycles
from gaitdrift.strides.series import trends_dataset
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import from_datasets, to_dataset
from gaitdrift.waveforms.cycles import curve_cycles
from gaitdrift.waveforms.synchronizing import aligned_curves

Stages = dict[str, xr.Dataset]  # by the folders that a run writes them to


def _of_force(dataset: Dataset, _: Reading, read: xr.Dataset, notes: list[str]) -> Stages:
    signal = filtered(read, dataset.settings, dataset.name).assign_attrs(read.attrs)
    stances, remarks = segment(signal, dataset.settings, read)
    notes += remarks
    impact_n = impact_force(read, signal, dataset.settings)
    cycles = stance_cycles(stances.assign_attrs(read.attrs), signal, dataset.settings.gait, impact_n)
    return {"filter": signal, "segment": stances, "measures": cycles}


def _of_acceleration(dataset: Dataset, _: Reading, read: xr.Dataset, notes: list[str]) -> Stages:
    options = dataset.settings.accelerometer
    signal = level(read, (options.highpass_hz, options.lowpass_hz))
    steps = find_steps(signal, dataset.settings)
    steps.attrs |= as_attribute([time_used_by_steps(signal, steps, options.series_gait)])
    return {"filter": signal, "contacts": steps, "measures": step_cycles(steps, options.series_gait)}


def _of_curves(dataset: Dataset, reading: Reading, read: xr.Dataset, notes: list[str]) -> Stages:
    settings = dataset.settings
    cut, notes[:] = cut_if_continuous(dataset, reading, read, notes)
    cleaned = smooth_curves(clean_curves(from_datasets([cut]), settings.outliers)[0], settings.smoothing)
    cycles = curve_cycles(aligned_curves(cleaned, settings, None), read.attrs.get("speed_m_s", float("nan")))
    stages = {"clean": to_dataset(cleaned, "cleaned and smoothed curves"), "measures": cycles}
    return stages | ({"cut": cut} if cleaned.were_cut else {})


_BY_KIND: dict[str, Callable[[Dataset, Reading, xr.Dataset, list[str]], Stages]] = {
    "force": _of_force,
    "accelerometer": _of_acceleration,
    "waveforms": _of_curves,
    "strides": lambda dataset, _, read, __: {"measures": stride_cycles(trends_dataset(read, dataset.settings.mars)[0])},
    "events": lambda _, __, read, ___: {"measures": event_cycles(read)},
    "measures": lambda _, __, read, ___: {"measures": cycles_of_table(read)},
}


def stages_of(dataset: Dataset, recording: Recording) -> tuple[Stages, list[str]]:
    """Read a recording of a lab's own files and find its cycles. Also returns the notes on it."""
    reading = dataset.recordings[recording]
    read, said = own_files.read(dataset, reading)
    read, notes = read.assign_attrs(vars(recording)), list(said)
    return {"read": read} | _BY_KIND[dataset.kind](dataset, reading, read, notes), notes
