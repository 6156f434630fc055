"""The default source: a lab's own files."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from gaitdrift.engine.conditions import in_order, ordered_conditions
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.files import relative
from gaitdrift.io.recording import Recording, natural_key
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.sources.blocks import timed_blocks
from gaitdrift.sources.force_files import add_force_files
from gaitdrift.sources.listing import BLOCK, BLOCK_PLACE, Entry, between_subjects, factors_of, list_entries, shown_path
from gaitdrift.sources.survey import of_curves, of_force, of_measures, survey

if TYPE_CHECKING:
    import xarray as xr

KINDS = ("force", "accelerometer", "strides", "waveforms", "measures", "events")


def _kept(dataset: Dataset, entries: list[Entry]) -> tuple[list[Entry], dict[Recording, list[str]]]:
    """The entries that `exclude:` leaves, and the trials that it names within tables of curves."""
    exclude = dataset.settings.exclude
    named = [
        (entry.recording, path if (path := shown_path(dataset, entry.path)) in exclude else entry.path.name)
        for entry in entries
    ]
    trials = defaultdict(list)
    if dataset.settings.kind == "waveforms":
        for whole in dict.fromkeys(entry.recording for entry in entries if not entry.recording.trial):
            prefix = f"{whole.subject}/{whole.condition}/"
            trials[whole] = [
                each.removeprefix(prefix) for each in exclude if each.startswith(prefix) and each != prefix
            ]
    single = [(replace(whole, trial=trial), "") for whole, labels in trials.items() for trial in labels]
    kept = set(dataset.included(named + single))
    pairs = zip(entries, named, strict=True)
    return [entry for entry, (recording, name) in pairs if recording in kept and name not in exclude], trials


def _hand_out_factors(dataset: Dataset, found: dict[Recording, Reading]) -> None:
    """Give each recording its own part of `multiply`, so that a new factor reruns no other recording's jobs."""
    settings, known = dataset.settings, {entry for each in found for entry in each.entries}
    # An entry may stay in the study file while its recording is excluded.
    known |= {entry for label in dataset.excluded for entry in Recording(*label.split(" / ", 2)).entries}
    for option, entries in (("multiply", settings.multiply), ("accept_unlike", settings.accept_unlike)):
        for entry in entries:
            is_curve = dataset.kind == "waveforms" and entry.count("/") > 1 and entry.rpartition("/")[0] in known
            if entry not in known and not is_curve:
                cure = did_you_mean(entry, known)
                raise InputError(f'{dataset.name}: {option}: "{entry}" matches no recording. {cure}')
    for each, reading in found.items():
        prefix = f"{each.subject}/{each.condition}/"
        if len(whole := [entry for entry in each.entries if entry in settings.multiply]) > 1:
            raise InputError(f"{dataset.name}: multiply: {' and '.join(whole)} both name {each.label}. Keep one.")
        factors = {"": settings.multiply[whole[0]]} if whole else {}
        if dataset.kind == "waveforms":
            factors |= {
                key.removeprefix(prefix): own for key, own in settings.multiply.items() if key.startswith(prefix)
            }
        if factors:
            reading.facts = reading.facts | {"multiplied_by": factors}


def readings(dataset: Dataset) -> dict[Recording, Reading]:
    """The dataset's recordings, less those that are excluded."""
    kind = dataset.settings.kind
    if not kind:
        raise InputError(f"datasets.{dataset.name}: no `kind:`. Choose from: {', '.join(KINDS)}.")
    entries, excluded_trials = _kept(dataset, list_entries(dataset))
    if any(entry.whole for entry in entries):
        entries = timed_blocks(dataset, entries)
    found: dict[Recording, Reading] = {}
    seen: dict[Any, Entry] = {}
    for entry in entries:
        content = (entry.path, entry.facts.get("table"), tuple(entry.rows.items()), str(entry.facts.get(BLOCK)))
        for key, cause in (
            ((entry.recording, entry.facts.get("plate")), "have the same labels"),
            (content, "are one file"),
        ):
            if (first := seen.setdefault(key, entry)) is not entry:
                both = " and ".join(f"{shown_path(dataset, e.path)} ({e.recording.name})" for e in (first, entry))
                raise InputError(
                    f"{dataset.name}: {both} {cause}. Give each its own subject, condition or trial, or exclude one."
                )
        if kind == "force" and "plate" in entry.facts:
            facts = {key: value for key, value in entry.facts.items() if key != "plate"}
            reading = found.setdefault(entry.recording, Reading([], facts | {"belts": {}}))
            reading.files.append(entry.path)
            reading.facts["belts"][entry.facts["plate"]] = relative(entry.path, Path(reading.files[0]).parent)
            continue
        if "plate" in entry.facts:
            raise InputError(f"datasets.{dataset.name}: only force has a file a plate. Give that label another name.")
        if kind != "waveforms":
            found[entry.recording] = Reading([entry.path], entry.facts | ({"rows": entry.rows} if entry.rows else {}))
            continue
        whole = replace(entry.recording, trial="")
        params = entry.facts | {"parts": [], "excluded_trials": excluded_trials.get(whole, [])}
        reading = found.setdefault(whole, Reading([], {key: value for key, value in params.items() if key != "table"}))
        if reading.files and BLOCK in entry.facts:
            cause = f"{whole.label} is a block of several files, and curves cannot be pooled across those"
            raise InputError(f"{dataset.name}: {cause}. Tell the files apart by a condition instead of a trial.")
        reading.files.append(entry.path)
        own_table = {key: value for key, value in entry.facts.items() if key == "table"}
        reading.facts["parts"].append({"trial": entry.recording.trial, "rows": entry.rows} | own_table)
    _hand_out_factors(dataset, found)
    return found


def _by_levels(conditions: list[str], found: dict[Recording, Reading], listed: list[str]) -> list[str]:
    """Where factors make up the conditions, `conditions:` may list their levels.

    Those that no subject shares are put apart, so that a subject's own are neighbours and get compared.
    """
    entries = [Entry(recording, Path(), reading.facts) for recording, reading in found.items()]
    between, factors = between_subjects(entries), {each.recording.condition: factors_of(each) for each in entries}

    def place(condition: str) -> tuple[list[str], list[int]]:
        own = factors.get(condition, {})
        ranks = [listed.index(level) if level in listed else len(listed) for level in own.values()]
        return [level for name, level in own.items() if name in between], ranks

    return sorted(conditions, key=place)


def _by_blocks(found: dict[Recording, Reading]) -> list[str]:
    """The blocks in their order, within each of the files' own conditions."""
    places = {}
    for recording, reading in found.items():
        factors = reading.facts.get("factors", {})
        own = [natural_key(level) for name, level in factors.items() if BLOCK in factors and name != BLOCK]
        places[recording.condition] = own, reading.facts[BLOCK_PLACE]
    return sorted(places, key=places.__getitem__)


def conditions_of(dataset: Dataset, found: dict[Recording, Reading]) -> list[str]:
    """The conditions in order. Where subjects have their own speeds, a condition's is their mean."""
    speeds = defaultdict(list)
    for recording, reading in found.items():
        if "speed_m_s" in reading.facts:
            speeds[recording.condition].append(reading.facts["speed_m_s"])
    stated = dataset.settings.speed_m_s if isinstance(dataset.settings.speed_m_s, dict) else {}
    factors = [each.facts.get("factors", {}) for each in found.values()]
    levels = {level for each in factors if len(each) > 1 for level in each.values()}
    stated = {label: speed for label, speed in stated.items() if label not in levels}
    mean_speeds = stated | {condition: round(fmean(values), 9) for condition, values in speeds.items()}
    labels, listed = {each.condition for each in found}, dataset.settings.conditions
    if not listed and any(BLOCK in each.facts for each in found.values()):
        return _by_blocks(found)
    by_levels = bool(listed) and set(listed) <= levels and not labels <= set(listed)
    ordered = ordered_conditions(labels, [] if by_levels else listed, mean_speeds)
    return _by_levels(ordered, found, listed) if levels and (by_levels or not listed) else ordered


def _settle_force(dataset: Dataset) -> None:
    """What no one recording can know: the dataset's sign of braking, and whether its trials are to be pooled."""
    if len(dataset.recordings) < 2:
        return
    found = survey(dataset, partial(of_force, read=partial(read, dataset)))
    for reading in dataset.recordings.values():
        reading.facts["braking_sign"] = found.braking_sign
    repeated = len({(each.subject, each.condition) for each in dataset.recordings}) < len(dataset.recordings)
    overground = found.overground if dataset.settings.overground is None else dataset.settings.overground
    dataset.pooled = repeated and overground
    dataset.has_strides = not dataset.pooled


def _settle_units(dataset: Dataset, usual: dict[str, str]) -> None:
    """Curves and measures have no fixed unit, so a recording that states another is converted to that of most."""
    for reading in dataset.recordings.values() if usual else ():
        reading.facts["usual_units"] = usual


def _settle_curves(dataset: Dataset) -> None:
    """Whether the recordings are continuous, and by what they are then cut."""
    found = survey(dataset, partial(of_curves, dataset=dataset))
    dataset.cut_by, dataset.has_strides = found.cut_by, not found.overground
    for reading in dataset.recordings.values():
        reading.facts["cut_by"] = found.cut_by
    _settle_units(dataset, found.units)
    if found.cut_by == "force" and dataset.settings.cut.force:
        add_force_files(dataset, dataset.recordings)


def describe(dataset: Dataset) -> None:
    """List a lab's recordings."""
    dataset.simulated, dataset.recordings = dataset.settings.simulated, readings(dataset)
    found = dataset.recordings
    if dataset.kind == "events":
        # The exponents of all blocks would take several times as long as everything else together.
        dataset.has_strides = not dataset.has_blocks
    if dataset.kind == "force":
        _settle_force(dataset)
    if dataset.kind == "waveforms":
        _settle_curves(dataset)
    if dataset.kind == "measures":
        dataset.has_strides = False
        if len({reading.files[0] for reading in found.values()}) > 1:
            _settle_units(dataset, survey(dataset, partial(of_measures, read=partial(read, dataset))).units)
    if dataset.kind == "force" and dataset.excluded and not dataset.settings.conditions:
        # An excluded condition keeps its place, so that its neighbours are not compared as adjacent.
        found = {entry.recording: Reading([], entry.facts) for entry in list_entries(dataset)}
    dataset.override(conditions=conditions_of(dataset, found))
    if dataset.has_blocks:
        ordered = in_order(dataset.recordings, dataset.settings.conditions)
        dataset.recordings = {each: dataset.recordings[each] for each in ordered}


def options_of(dataset: Dataset, reading: Reading) -> ReadOptions:
    """What a job that reads this recording's files may see."""
    return ReadOptions.of(dataset.settings, reading.facts)


def read(dataset: Dataset, reading: Reading) -> tuple["xr.Dataset", list[str]]:
    """Do here what a read job does. Gives the recording, and the notes on it."""
    from gaitdrift.io.window import read_window

    return read_window(dataset.kind, [Path(file) for file in reading.files], options_of(dataset, reading), dataset.name)


def load_recordings(
    settings: Settings, study_folder: Path, name: str = "", reader: Callable[..., Any] = read
) -> tuple[dict[Recording, "xr.Dataset"], list[str]]:
    """Read a dataset outside the workflow: each recording as its `read` artifact holds it, and the conditions."""
    dataset = Dataset(name, settings, study_folder, study_folder)
    dataset.recordings = found = readings(dataset)
    if dataset.kind == "waveforms":
        _settle_curves(dataset)
    loaded = {each: reader(dataset, reading)[0].assign_attrs(vars(each)) for each, reading in found.items()}
    return loaded, conditions_of(dataset, found)
