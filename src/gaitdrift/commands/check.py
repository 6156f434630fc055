"""`gaitdrift check`: read every file of a study, and list all problems at once. Nothing is written."""

import os
from argparse import Namespace
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from loky import cpu_count

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.datasets import describe
from gaitdrift.engine.processes import Helpers
from gaitdrift.errors import InputError
from gaitdrift.io.readers.pattern import visible
from gaitdrift.io.recording import Recording
from gaitdrift.options.loading import load_study
from gaitdrift.phrases import counted, listed
from gaitdrift.sources import own_files
from gaitdrift.sources.listing import between_subjects, factors_of, list_entries, shown_path, unused_columns
from gaitdrift.studies.sources import SOURCES

# The numerics are imported late, so that helpers import them at the same time.
if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_RECORDINGS_PER_HELPER, _BYTES_PER_HELPER, _MOST_HELPERS = 20, 50 * 2**20, 3


@dataclass
class Findings:
    """Errors stop a run. Remarks do not; each lists the recordings that it is about."""

    errors: list[str] = field(default_factory=list)
    remarks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    contents: Counter[str] = field(default_factory=Counter)
    details: list[str] = field(default_factory=list)  # a line a recording
    cycles: Counter[tuple[object, ...]] = field(default_factory=Counter)  # accepted, by series of force
    strides: Counter[str] = field(default_factory=Counter)  # of gait events, by the reason for leaving them out
    peaks: list["pd.DataFrame"] = field(default_factory=list)  # of curves, before and after cleaning
    fingerprints: dict[Recording, "xr.Dataset"] = field(default_factory=dict)
    design: str = ""
    unready: str = ""  # why nothing could be tested


def _judge_force(dataset: Dataset, findings: Findings) -> None:
    most, needed = max(findings.cycles.values(), default=0), dataset.settings.min_cycles
    if not most:
        findings.errors.append(f"{dataset.name}: no recording has a stance that can be analysed. See the notes above.")
    elif most < needed:
        findings.unready = (
            f"No foot of {dataset.name} has the {needed} stances that a test needs, so a run would only list them. "
            "Overground trials are pooled if `files` has {trial}."
        )


def _judge_curves(dataset: Dataset, findings: Findings) -> None:
    import pandas as pd

    from gaitdrift.commands import check_curves

    lines, moved = check_curves.peak_lines(pd.concat(findings.peaks))
    findings.details += lines
    if moved:
        findings.remarks[check_curves.FAR_NOTE] += moved
    if not lines:
        findings.unready = f"Every curve of {dataset.name} would be left out. See the notes, and outliers.threshold."


def _events_and_blocks(dataset: Dataset, findings: Findings) -> None:
    from gaitdrift.commands import check_events

    if dataset.has_blocks:
        findings.details[:0] = check_events.block_lines(dataset)
    if findings.strides:
        findings.details += check_events.stride_lines(findings.strides)
    if dataset.kind == "events" and not findings.strides[""]:
        findings.unready = f"No stride of {dataset.name} can be analysed. See the notes above."


def _compare(dataset: Dataset, found: dict[Recording, Reading], findings: Findings) -> None:
    from gaitdrift.unlike.findings import STOPS, compare_recordings

    files = {each: [Path(file).name for file in reading.files] for each, reading in found.items()}
    table = compare_recordings(findings.fingerprints, files, dataset.settings.accept_unlike, dataset.name)
    for recordings, _, status, message in table.to_numpy():
        if status == STOPS:
            findings.errors.append(f"{recordings}: {message}")
        else:
            findings.remarks[message].append(recordings)


def _loose_ends(dataset: Dataset, found: dict[Recording, Reading], findings: Findings) -> None:
    """Files that the study passes over, and holes in its design."""
    entries = list_entries(dataset)
    used = {entry.path for entry in entries}
    used |= {Path(file) for reading in found.values() for file in reading.files}
    endings = {path.suffix.lower() for path in used}
    used |= {dataset.study_folder / (dataset.settings.lookup(table) or "") for table in ("sheet", "subjects")} | {
        dataset.left_out_table
    }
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


def _unused_columns(dataset: Dataset, found: dict[Recording, Reading], findings: Findings) -> None:
    """Name the columns that nothing uses, since one may be a mass or a group under a heading that is not known."""
    lacks_mass = dataset.kind == "force" and not any("mass_kg" in each.facts for each in found.values())
    for table, titles in unused_columns(dataset).items():
        remark = f"Columns that are not used: {listed(titles, 12)}. To use one, name it under `design`."
        if lacks_mass:
            remark += " No mass was found, so force stays in newtons: head its column mass_kg, or Mass (lb)."
        findings.remarks[remark].append(table)


def _describe(dataset: Dataset, findings: Findings) -> str:
    """Settle what a run would, and word the order of the conditions."""
    from gaitdrift.cohort.labels import listed_design

    words = ""
    try:
        present = {each.condition for each in describe(dataset, SOURCES).recordings}
        conditions = [each for each in dataset.settings.conditions if each in present]
        words = f"; conditions in order: {', '.join(conditions)}"
        design = listed_design(dataset)
        findings.design = " ".join([f"{design.in_words()}.", *design.notes])
    except InputError as error:
        findings.errors.append(str(error))
    return f"{words}; overground trials, pooled in order" if dataset.pooled else words


def _read_all(dataset: Dataset, found: dict[Recording, Reading], helpers: Helpers, findings: Findings) -> None:
    from gaitdrift.commands.check_recording import check_recording

    labels, light = ["/".join(filter(None, vars(each).values())) for each in found], replace(dataset, recordings={})
    results = helpers.map(check_recording, [(light, *each) for each in zip(labels, found.values(), strict=True)])
    conflicts: dict[str, list[str]] = defaultdict(list)
    for (each, reading), label, checked in zip(found.items(), labels, results, strict=True):
        findings.errors += checked.errors
        if checked.contents:
            findings.contents[checked.contents] += 1
        for note in checked.notes:
            findings.remarks[note].append(label)
        findings.details += [f"{label}: {line}" for line in checked.details]
        findings.cycles.update((replace(each, trial="") if dataset.pooled else each, *foot) for foot in checked.feet)
        findings.strides += checked.strides
        if checked.fingerprint is not None:
            findings.fingerprints[each] = checked.fingerprint
        if checked.peaks is not None:
            findings.peaks.append(checked.peaks)
        for conflict, stops in checked.conflicts:
            (conflicts if stops else findings.remarks)[conflict].append(shown_path(dataset, Path(reading.files[0])))
    findings.errors += [f"{listed(paths, 3)}: {conflict}" for conflict, paths in conflicts.items()]


def _left_out_by_hand(dataset: Dataset, findings: Findings) -> None:
    from gaitdrift.commands.check_left_out import outcomes_of
    from gaitdrift.review.left_out import outcome_in_words

    for each in outcomes_of(dataset):
        if each.cycles:
            findings.details.append(
                f"exclude_cycles: {each.entry.in_words()} leaves out {counted(each.cycles, 'cycle')}"
            )
        if each.remark:
            findings.remarks[outcome_in_words(each)].append(str(dataset.settings.exclude_cycles))


def _own_measures(dataset: Dataset, findings: Findings) -> None:
    """Look through the recordings' cycles until each curve that `measures` names has been seen."""
    from gaitdrift.cycles.model import curve_names
    from gaitdrift.cycles.own_measures import refuse_unusable
    from gaitdrift.preview.stages import stages_of

    declared, curves, taken = dataset.settings.measures, set[str](), set[str]()
    try:
        for recording in dataset.recordings if dataset.kind in ("force", "waveforms") else ():
            cycles = stages_of(dataset, recording)[0]["measures"]
            curves.update(curve_names(cycles))
            taken.update(map(str, cycles.variables))
            if curves >= {each["of"] for each in declared.values()}:
                break
        refuse_unusable(declared, curves, taken)
    except InputError as error:
        findings.errors += str(error).splitlines()


def check_dataset(dataset: Dataset) -> tuple[str, Findings]:
    """A line that sums the dataset up, and all that is wrong with it."""
    findings = Findings()
    try:
        if dataset.settings.source != "files":
            describe(dataset, SOURCES)
            return "not your own files, so only its settings were checked", findings
        found = own_files.readings(replace(dataset, excluded=[]))
    except InputError as error:
        return "cannot be listed", Findings([str(error)])
    summary = f"{counted(len(found), 'recording')} of {counted(len({each.subject for each in found}), 'subject')}"
    sizes = [Path(file).stat().st_size for file in {file for reading in found.values() for file in reading.files}]
    worth = min(max(len(found) // _RECORDINGS_PER_HELPER, sum(sizes) // _BYTES_PER_HELPER), len(found) - 1)
    count = max(min(cpu_count() - 1, worth, _MOST_HELPERS), 0)
    with closing(Helpers(count, "gaitdrift.commands.check_recording")) as helpers:
        summary += _describe(dataset, findings)
        found = dataset.recordings or found
        _loose_ends(dataset, found, findings)
        _unused_columns(dataset, found, findings)
        _read_all(dataset, found, helpers, findings)
    _events_and_blocks(dataset, findings)
    if findings.peaks:
        _judge_curves(dataset, findings)
    elif dataset.settings.kind == "force" and findings.details and not findings.errors:
        _judge_force(dataset, findings)
    if findings.fingerprints:
        _compare(dataset, found, findings)
    if dataset.settings.measures and not findings.errors:
        _own_measures(dataset, findings)
    if dataset.settings.exclude_cycles:
        _left_out_by_hand(dataset, findings)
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
