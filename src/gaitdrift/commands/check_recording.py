"""What `gaitdrift check` finds in one recording, which it reads as a run would."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd
import xarray as xr

from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.steps import find_steps, time_used_by_steps
from gaitdrift.commands import check_curves, check_events
from gaitdrift.cycles.time_used import TimeUsed, time_used_in
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.errors import InputError
from gaitdrift.force.filtering import component_notes, filtered
from gaitdrift.force.gaits import gait_of
from gaitdrift.force.measures import impact_notes
from gaitdrift.force.section import contact_lines
from gaitdrift.force.segments import segment
from gaitdrift.options.settings import Settings
from gaitdrift.preview.curves import cut_if_continuous
from gaitdrift.signals.levels import span
from gaitdrift.sources import own_files
from gaitdrift.unlike.fingerprints import fingerprint
from gaitdrift.waveforms.cycles import refuse_reserved

# Each cutoff, and whether a run stops if it is too high. Otherwise that filter is skipped.
_CUTOFFS = {
    "force": {"filter.cutoff_hz": True},
    "accelerometer": {"accelerometer.highpass_hz": True, "accelerometer.lowpass_hz": False},
}
_MUCH_LOST = "Much of the recording gives no accepted cycle. If only a part of it is gait, choose that with `window_s`."


@dataclass
class Checked:
    errors: list[str] = field(default_factory=list)
    contents: str = ""
    notes: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)
    conflicts: list[tuple[str, bool]] = field(default_factory=list)  # each with whether it stops a run
    feet: list[tuple[str, str]] = field(default_factory=list)  # the plate and side of each accepted stance
    peaks: pd.DataFrame | None = None  # of curves, before and after cleaning
    strides: Counter[str] = field(default_factory=Counter)  # of gait events, by the reason for leaving them out
    fingerprint: xr.Dataset | None = None


def _contents(recording: xr.Dataset) -> str:
    if "curves" in recording:
        return check_curves.contents_of(recording)
    if "mark" in recording.dims:
        return check_events.contents_of(recording)
    if "stride" in recording.dims or "cycle" in recording.dims:
        return ", ".join(map(str, recording.data_vars))
    rate = f"{recording.attrs['sampling_rate_hz']:g} Hz"
    if "force" in recording:
        plates = recording.plate.values
        return f"{rate}; plate{'s' * (plates.size > 1)} {', '.join(plates)}; {', '.join(recording.component.values)}"
    return f"{rate}; {', '.join([*recording.axis.values, *['speed'] * ('speed' in recording)])}"


def _conflicts(settings: Settings, recording: xr.Dataset) -> list[tuple[str, bool]]:
    """Where a recording does not suit the settings of later stages, and whether that stops a run."""
    conflicts = []
    for option, stops in _CUTOFFS.get(settings.kind or "", {}).items():
        nyquist_hz = recording.attrs["sampling_rate_hz"] / 2
        for cutoff_hz in [settings.lookup(option), *settings.sensitivity.get(option, [])]:
            if cutoff_hz >= nyquist_hz:
                cause = f"{option} is {cutoff_hz:g} Hz, which is not below the Nyquist frequency, {nyquist_hz:g} Hz"
                conflicts.append((f"{cause}. Lower the cutoff, or check the rate.", stops))
    if "force" in recording:
        is_loaded = max(map(span, recording.force.sel(component="vertical").values)) > settings.stance.threshold_n
        if is_loaded and (gait := gait_of(recording)) != settings.gait:
            conflicts.append((f"The contact times suggest {gait}, but `gait` is {settings.gait}.", False))
        plates = list(recording.plate.values)
        absent = [plate for plate in settings.use_plates if plate not in plates]
        conflicts += [(f'no plate "{each}". It has {", ".join(plates)}. Change use_plates.', True) for each in absent]
    return conflicts


def _add_time_used(used: TimeUsed | None, checked: Checked) -> None:
    if used:
        checked.details.append(used.in_words())
        checked.notes += [_MUCH_LOST] * used.much_lost


def _time_in_steps(settings: Settings, recording: xr.Dataset) -> TimeUsed:
    options = settings.accelerometer
    signal = level(recording, (options.highpass_hz, options.lowpass_hz))
    return time_used_by_steps(signal, find_steps(signal, settings), options.series_gait)


def _add_contacts(settings: Settings, label: str, recording: xr.Dataset, checked: Checked) -> None:
    stances, notes = segment(filtered(recording, settings, label).assign_attrs(recording.attrs), settings, recording)
    checked.details += contact_lines(stances)
    checked.notes += [*notes, *component_notes(settings), *impact_notes(recording.attrs["sampling_rate_hz"], settings)]
    _add_time_used(time_used_in(stances), checked)
    for plate, sides, accepted in zip(stances.plate.values, stances.side.values, stances.accepted.values, strict=True):
        checked.feet += [(plate, side) for side in sides[accepted].tolist()]


def check_recording(dataset: Dataset, label: str, reading: Reading) -> Checked:
    try:
        whole, notes = own_files.read(dataset, reading)
        recording, notes = cut_if_continuous(dataset, reading, whole, notes)
        if "curves" in recording and "measure" in recording:
            refuse_reserved(dict.fromkeys(recording["measure"].values.tolist()))
    except InputError as error:
        return Checked(str(error).splitlines())
    checked = Checked([], _contents(recording), list(notes), conflicts=_conflicts(dataset.settings, recording))
    checked.fingerprint = fingerprint(whole, recording)
    if "curves" in recording:
        checked.peaks = check_curves.peaks_of(recording, dataset.settings)
    if "mark" in recording.dims:
        checked.strides, remarks = check_events.strides_in(recording)
        checked.notes += remarks
    if "cut_by" in recording.attrs:
        checked.details.append(check_curves.cycles_line(recording))
        _add_time_used(time_used_in(recording), checked)
    if "force" in recording and not any(stops for _, stops in checked.conflicts):
        _add_contacts(dataset.settings, label, recording, checked)
    if "acceleration" in recording and not any(stops for _, stops in checked.conflicts):
        try:
            _add_time_used(_time_in_steps(dataset.settings, recording), checked)
        except InputError as error:
            checked.errors.append(f"{label}: {error}")
    return checked
