"""List a lab's own recordings, from a pattern of file names or a sheet, each with its own facts."""

import os
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io.readers.pattern import FIELDS, match_files, visible
from gaitdrift.recording import Recording

# The labels of a study that has only one subject, or one condition.
ONLY_SUBJECT, ONLY_CONDITION = "1", "all"


@dataclass
class Entry:
    """A file, or the rows of one that have the labels in `rows`."""

    recording: Recording
    path: Path
    facts: dict[str, Any] = field(default_factory=dict)  # speed_m_s, mass_kg, group, sampling_rate_hz, table, notes
    rows: dict[str, str] = field(default_factory=dict)


def shown_path(dataset: Dataset, path: Path) -> str:
    return os.path.relpath(path, dataset.study_folder)


def _no_match(dataset: Dataset, pattern: str) -> InputError:
    folder = dataset.study_folder
    for part in Path(pattern.replace("\\", "/")).parts[:-1]:
        if not (folder / part).is_dir():
            break
        folder /= part
    names = [each.name + "/" * each.is_dir() for each in visible(folder)]
    held = ", ".join(names[:6]) + ", ..." * (len(names) > 6) or "nothing"
    cure = "Paths start at the study file's folder."
    return InputError(f'datasets.{dataset.name}.files: "{pattern}" matches no file. {folder} holds {held}. {cure}')


def _files(dataset: Dataset) -> list[tuple[Path, dict[str, Any]]]:
    settings = dataset.settings
    if bool(settings["files"]) == bool(settings["sheet"]):
        raise InputError(f"datasets.{dataset.name}: give either `files:` or `sheet:`. `gaitdrift init` proposes one.")
    if settings["sheet"]:
        from gaitdrift.io.readers.sheet import read_sheet

        return read_sheet(dataset.study_folder / settings["sheet"].replace("\\", "/"), dataset.study_folder, settings)
    speeds = settings["speed_m_s"] if isinstance(settings["speed_m_s"], dict) else {}
    try:
        found = match_files(dataset.study_folder, settings["files"], {*settings["conditions"], *speeds})
    except InputError as error:
        raise InputError(f"datasets.{dataset.name}.{error}") from None
    if not found:
        raise _no_match(dataset, settings["files"])
    return list(found.items())


def _labels_inside(dataset: Dataset, path: Path, facts: dict[str, Any]) -> list[dict[str, str]]:
    """The recordings in a table of curves or strides whose name does not say whose they are."""
    kind = dataset.settings["kind"]
    if kind not in ("waveforms", "strides") or {"subject", "condition"} <= set(facts):
        return [{}]
    from gaitdrift.io.readers.recordings import labels_inside

    try:
        inside = labels_inside(kind, path, dataset.settings | facts, dataset.name)
    except InputError:
        return [{}]  # its own job reports this, so that the other recordings still run
    roles = [role for role in (*FIELDS[: 2 if kind == "waveforms" else 3], "group") if role not in facts]
    kept = [{role: labels[role] for role in roles if role in labels} for labels in inside]
    return list({tuple(labels.items()): labels for labels in kept}.values()) or [{}]


def _own(setting: Any, label: str) -> Any:
    return setting.get(label) if isinstance(setting, dict) else setting


def _refuse_confusion(dataset: Dataset, entries: list[Entry]) -> None:
    for role in ("subject", "condition"):
        spelt: dict[str, Entry] = {}
        for entry in entries:
            label = getattr(entry.recording, role)
            first = spelt.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), entry)
            if (other := getattr(first.recording, role)) != label:
                places = (
                    f'"{other}" ({shown_path(dataset, first.path)}) and "{label}" ({shown_path(dataset, entry.path)})'
                )
                raise InputError(f"{dataset.name}: the {role}s {places} differ only in case or form. Spell them alike.")
    for option, role in (("speed_m_s", "condition"), ("mass_kg", "subject")):
        labels = sorted({getattr(entry.recording, role) for entry in entries})
        given = dataset.settings[option]
        unknown = [key for key in given if key not in labels] if isinstance(given, dict) else []
        # A misspelt condition would lose its speed, and with it the conditions their order.
        if unknown and (len(unknown) == len(given) or (role == "condition" and set(labels) - set(given))):
            cure = f"The {role}s are {', '.join(labels[:12])}."
            raise InputError(f'datasets.{dataset.name}.{option}: there is no {role} "{unknown[0]}". {cure}')


def list_entries(dataset: Dataset) -> list[Entry]:
    """All that `files:` or `sheet:` holds, in natural order, before `exclude:`."""
    settings = dataset.settings
    entries = []
    for path, given in _files(dataset):
        for inside in _labels_inside(dataset, path, given):
            facts = given | inside
            subject = facts.get("subject") or (ONLY_SUBJECT if facts.keys() & set(FIELDS) else path.stem)
            recording = Recording(subject, facts.get("condition", ONLY_CONDITION), facts.get("trial", ""))
            own = {
                "speed_m_s": _own(settings["speed_m_s"], recording.condition),
                "mass_kg": _own(settings["mass_kg"], subject),
            } | {key: value for key, value in facts.items() if key not in FIELDS}
            rows = {role: label for role, label in inside.items() if role in FIELDS}
            entries.append(Entry(recording, path, {key: value for key, value in own.items() if value}, rows))
    _refuse_confusion(dataset, entries)
    return sorted(entries, key=lambda entry: entry.recording.sort_key())
