"""`gaitdrift check`: read every file of a study, and list all problems at once. Nothing is written."""

import os
from argparse import Namespace
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd
import xarray as xr

from gaitdrift.cohort.labels import listed_design
from gaitdrift.commands import check_curves
from gaitdrift.commands.proposing.guesses import gait_of
from gaitdrift.engine.config.study import Settings, load_study, lookup
from gaitdrift.engine.config.typed import typed
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.datasets import describe
from gaitdrift.errors import InputError
from gaitdrift.force.filtering import filtered
from gaitdrift.force.section import contact_lines
from gaitdrift.force.segments import segment
from gaitdrift.force.settings import ForceSettings
from gaitdrift.io import own_files
from gaitdrift.io.formats.table import listed
from gaitdrift.io.listing import between_subjects, factors_of, list_entries, shown_path
from gaitdrift.io.readers.pattern import visible
from gaitdrift.preview.curves import read_cycles
from gaitdrift.recording import Recording
from gaitdrift.report.words import counted
from gaitdrift.signals.levels import span
from gaitdrift.studies.sources import SOURCES
from gaitdrift.waveforms.settings import WaveformSettings

# Each cutoff, and whether a run stops if it is too high. Otherwise that filter is skipped.
_CUTOFFS = {
    "force": {"filter.cutoff_hz": True},
    "accelerometer": {"accelerometer.highpass_hz": True, "accelerometer.lowpass_hz": False},
}


@dataclass
class Findings:
    """Errors stop a run. Remarks do not; each lists the recordings that it is about."""

    errors: list[str] = field(default_factory=list)
    remarks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    contents: Counter[str] = field(default_factory=Counter)
    details: list[str] = field(default_factory=list)  # a line a recording
    cycles: Counter[tuple[object, ...]] = field(default_factory=Counter)  # accepted, by series of force
    peaks: list[pd.DataFrame] = field(default_factory=list)  # of curves, before and after cleaning
    design: str = ""
    unready: str = ""  # why nothing could be tested


def _contents(recording: xr.Dataset) -> str:
    if "curves" in recording:
        return check_curves.contents_of(recording)
    if "stride" in recording.dims:
        return ", ".join(map(str, recording.data_vars))
    rate = f"{recording.attrs['sampling_rate_hz']:g} Hz"
    if "force" in recording:
        plates = recording.plate.values
        return f"{rate}; plate{'s' * (plates.size > 1)} {', '.join(plates)}; {', '.join(recording.component.values)}"
    return f"{rate}; {', '.join([*recording.axis.values, *['speed'] * ('speed' in recording)])}"


def _conflicts(settings: Settings, recording: xr.Dataset) -> list[tuple[str, bool]]:
    """Where a recording does not suit the settings of later stages, and whether that stops a run."""
    conflicts = []
    for option, stops in _CUTOFFS.get(settings["kind"], {}).items():
        nyquist_hz = recording.attrs["sampling_rate_hz"] / 2
        for cutoff_hz in [lookup(settings, option), *settings["sensitivity"].get(option, [])]:
            if cutoff_hz >= nyquist_hz:
                cause = f"{option} is {cutoff_hz:g} Hz, which is not below the Nyquist frequency, {nyquist_hz:g} Hz"
                conflicts.append((f"{cause}. Lower the cutoff, or check the rate.", stops))
    if "force" in recording:
        is_loaded = max(map(span, recording.force.sel(component="vertical").values)) > settings["stance"]["threshold_n"]
        if is_loaded and (gait := gait_of(recording)) != settings["gait"]:
            conflicts.append((f"The contact times suggest {gait}, but `gait` is {settings['gait']}.", False))
        plates = list(recording.plate.values)
        absent = [plate for plate in settings["use_plates"] if plate not in plates]
        conflicts += [(f'no plate "{each}". It has {", ".join(plates)}. Change use_plates.', True) for each in absent]
    return conflicts


def _contacts(dataset: Dataset, series: Recording, label: str, recording: xr.Dataset, findings: Findings) -> None:
    """Find a force recording's stances, as a run would."""
    settings = typed(ForceSettings, dataset.settings)
    stances, notes = segment(filtered(recording, settings, label).assign_attrs(recording.attrs), settings, recording)
    findings.details += [f"{label}: {line}" for line in contact_lines(stances)]
    for note in notes:
        findings.remarks[note].append(label)
    for plate, sides, accepted in zip(stances.plate.values, stances.side.values, stances.accepted.values, strict=True):
        findings.cycles.update((series, plate, side) for side in sides[accepted])


def _judge_force(dataset: Dataset, findings: Findings) -> None:
    most, needed = max(findings.cycles.values(), default=0), dataset.settings["min_cycles"]
    if not most:
        findings.errors.append(f"{dataset.name}: no recording has a stance that can be analysed. See the notes above.")
    elif most < needed:
        findings.unready = (
            f"No foot of {dataset.name} has the {needed} stances that a test needs, so a run would only list them. "
            "Overground trials are pooled if `files` has {trial}."
        )


def _judge_curves(dataset: Dataset, findings: Findings) -> None:
    lines, moved = check_curves.peak_lines(pd.concat(findings.peaks))
    findings.details += lines
    if moved:
        findings.remarks[check_curves.FAR_NOTE] += moved
    if not lines:
        findings.unready = f"Every curve of {dataset.name} would be left out. See the notes, and outliers.threshold."


def _loose_ends(dataset: Dataset, found: dict[Recording, Reading], findings: Findings) -> None:
    """Files that the study passes over, and holes in its design."""
    entries = list_entries(dataset)
    used = {entry.path for entry in entries}
    used |= {Path(file) for reading in found.values() for file in reading.files}
    endings = {path.suffix.lower() for path in used}
    used |= {dataset.study_folder / (dataset.settings[table] or "") for table in ("sheet", "subjects")}
    beside = {each for folder in {path.parent for path in used if path.is_file()} for each in visible(folder)}
    for path in sorted(beside - used):
        if path.suffix.lower() in endings and path.is_file():
            findings.remarks["Beside this dataset's files, but not among them."].append(shown_path(dataset, path))
    present, between = {(e.recording.subject, e.recording.condition) for e in entries}, between_subjects(entries)
    # A patient does not lack the controls' conditions.
    kept = {(each.subject, each.condition) for each in found}
    included = [each for each in entries if (each.recording.subject, each.recording.condition) in kept]
    cells = {each.recording: [factors_of(each).get(name) for name in between] for each in included}
    of_condition = {each.condition: cell for each, cell in cells.items()}
    for subject, own in {each.subject: cell for each, cell in cells.items()}.items():
        for condition, cell in of_condition.items():
            if cell == own and (subject, condition) not in present:
                findings.remarks["No recording."].append(f"{subject}/{condition}")
    for label in dataset.excluded:
        findings.remarks["Left out by `exclude:`."].append(label.replace(" / ", "/"))


def check_dataset(dataset: Dataset) -> tuple[str, Findings]:
    """A line that sums the dataset up, and all that is wrong with it."""
    findings = Findings()
    try:
        if dataset.settings["source"] != "files":
            describe(dataset, SOURCES)
            return "not your own files, so only its settings were checked", findings
        found = own_files.readings(replace(dataset, excluded=[]))
    except InputError as error:
        return "cannot be listed", Findings([str(error)])
    summary = f"{counted(len(found), 'recording')} of {counted(len({each.subject for each in found}), 'subject')}"
    try:
        found = describe(dataset, SOURCES).recordings
        present = {each.condition for each in found}
        summary += (
            f"; conditions in order: {', '.join(each for each in dataset.settings['conditions'] if each in present)}"
        )
        design = listed_design(dataset)
        findings.design = " ".join([f"{design.in_words()}.", *design.notes])
    except InputError as error:
        findings.errors.append(str(error))
    if dataset.pooled:
        summary += "; overground trials, pooled in order"
    _loose_ends(dataset, found, findings)
    conflicts: dict[str, list[str]] = defaultdict(list)
    for each, reading in found.items():
        label = "/".join(filter(None, vars(each).values()))
        try:
            recording, notes = read_cycles(dataset, reading)
        except InputError as error:
            findings.errors += str(error).splitlines()
            continue
        findings.contents[_contents(recording)] += 1
        for note in notes:
            findings.remarks[note].append(label)
        if "curves" in recording:
            findings.peaks.append(check_curves.peaks_of(recording, typed(WaveformSettings, dataset.settings)))
        if "cut_by" in recording.attrs:
            findings.details.append(f"{label}: {check_curves.cycles_line(recording)}")
        at_odds = _conflicts(dataset.settings, recording)
        if "force" in recording and not any(stops for _, stops in at_odds):
            _contacts(dataset, replace(each, trial="") if dataset.pooled else each, label, recording, findings)
        for conflict, stops in at_odds:
            (conflicts if stops else findings.remarks)[conflict].append(shown_path(dataset, Path(reading.files[0])))
    findings.errors += [f"{listed(paths, 3)}: {conflict}" for conflict, paths in conflicts.items()]
    if findings.peaks:
        _judge_curves(dataset, findings)
    elif findings.details and not findings.errors:
        _judge_force(dataset, findings)
    return summary, findings


def main(args: Namespace) -> int:
    study = load_study("analyze", args.study)
    errors, remarks, unready = 0, 0, []
    for name, settings in study.datasets.items():
        summary, findings = check_dataset(Dataset(name, settings, study.folder, Path(os.devnull)))
        print(f"{name}: {summary}")
        if findings.design and not findings.errors:  # a file that cannot be read may hide its labels
            print(f"  design: {findings.design}")
        for contents, count in findings.contents.most_common():
            print(f"  {count} read: {contents}")
        for line in findings.details:
            print(f"  {line}")
        for remark, labels in findings.remarks.items():
            print(f"  note: {listed(labels, 4)}: {remark}")
        for error in dict.fromkeys(findings.errors):
            print(f"  error: {error.removeprefix(f'{study.folder}/')}")
        errors += len(set(findings.errors))
        remarks += len(findings.remarks)
        unready += [findings.unready] if findings.unready else []
    advice = " ".join(unready) or "Ready for `gaitdrift analyze`."
    if errors:
        advice = "Mend the errors, or list those files under `exclude:`."
    print(f"{counted(errors, 'error')}, {counted(remarks, 'note')}. {advice}")
    return 1 if errors else 0
