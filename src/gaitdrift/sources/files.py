"""The default source: a lab's own files."""

from collections import defaultdict
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from gaitdrift.config.study import Settings
from gaitdrift.engine.graph import Graph, Stage
from gaitdrift.errors import InputError
from gaitdrift.paths.conditions import ordered_conditions
from gaitdrift.recording import Recording
from gaitdrift.sources.listing import Entry, list_entries, shown_path
from gaitdrift.sources.selection import included

if TYPE_CHECKING:
    import xarray as xr

_OUTPUT = {"recording": "read/{name}.nc"}
_TABLE = ("columns", "table", "encoding", "decimal_mark", "missing_values")
_SAMPLED = (*_TABLE, "units", "sampling_rate_hz", "max_gap_s")
READ = {
    "force": Stage("read_force", _OUTPUT, (*_SAMPLED, "plates"), mem_mb=1000),
    "accelerometer": Stage("read_accelerometer", _OUTPUT, _SAMPLED, mem_mb=600, seconds=1),
    "strides": Stage("read_strides", _OUTPUT, (*_TABLE, "units", "stride_outliers")),
    "waveforms": Stage("read_waveforms", _OUTPUT, (*_TABLE, "curves_in")),
}


@dataclass
class Reading:
    """What one read job gets beside the dataset's settings: its files, and the facts of its own recording."""

    paths: list[Path]
    params: dict[str, Any]


def _kept(graph: Graph, entries: list[Entry]) -> tuple[list[Entry], dict[Recording, list[str]]]:
    """The entries that `exclude:` leaves, and the trials that it names within tables of curves."""
    exclude = graph.settings["exclude"]
    named = [
        (entry.recording, path if (path := shown_path(graph, entry.path)) in exclude else entry.path.name)
        for entry in entries
    ]
    trials = defaultdict(list)
    if graph.settings["kind"] == "waveforms":
        for whole in dict.fromkeys(entry.recording for entry in entries if not entry.recording.trial):
            prefix = f"{whole.subject}/{whole.condition}/"
            trials[whole] = [
                each.removeprefix(prefix) for each in exclude if each.startswith(prefix) and each != prefix
            ]
    single = [(replace(whole, trial=trial), "") for whole, labels in trials.items() for trial in labels]
    kept = set(included(graph, named + single))
    pairs = zip(entries, named, strict=True)
    return [entry for entry, (recording, name) in pairs if recording in kept and name not in exclude], trials


def readings(graph: Graph) -> dict[Recording, Reading]:
    """The dataset's recordings, less those that are excluded."""
    kind = graph.settings["kind"]
    if not kind:
        raise InputError(f"datasets.{graph.dataset}: no `kind:`. Choose from: {', '.join(READ)}.")
    entries, excluded_trials = _kept(graph, list_entries(graph))
    found: dict[Recording, Reading] = {}
    seen: dict[Any, Entry] = {}
    for entry in entries:
        content = (entry.path, entry.facts.get("table"), tuple(entry.rows.items()))
        for key, cause in ((entry.recording, "have the same labels"), (content, "are one file")):
            if (first := seen.setdefault(key, entry)) is not entry:
                both = " and ".join(f"{shown_path(graph, e.path)} ({e.recording.name})" for e in (first, entry))
                raise InputError(f"{graph.dataset}: {both} {cause}. Tell them apart by a trial, or exclude one.")
        if kind != "waveforms":
            found[entry.recording] = Reading([entry.path], entry.facts | ({"rows": entry.rows} if entry.rows else {}))
            continue
        whole = replace(entry.recording, trial="")
        params = entry.facts | {"parts": [], "excluded_trials": excluded_trials.get(whole, [])}
        reading = found.setdefault(whole, Reading([], {key: value for key, value in params.items() if key != "table"}))
        reading.paths.append(entry.path)
        own_table = {key: value for key, value in entry.facts.items() if key == "table"}
        reading.params["parts"].append({"trial": entry.recording.trial, "rows": entry.rows} | own_table)
    return found


def conditions_of(graph: Graph, found: dict[Recording, Reading]) -> list[str]:
    """The conditions in order. Where subjects have their own speeds, a condition's is their mean."""
    speeds = defaultdict(list)
    for recording, reading in found.items():
        if "speed_m_s" in reading.params:
            speeds[recording.condition].append(reading.params["speed_m_s"])
    stated = graph.settings["speed_m_s"] if isinstance(graph.settings["speed_m_s"], dict) else {}
    mean_speeds = stated | {condition: round(fmean(values), 9) for condition, values in speeds.items()}
    return ordered_conditions((each.condition for each in found), graph.settings["conditions"], mean_speeds)


def plan(graph: Graph) -> None:
    graph.simulated = graph.settings["simulated"]
    found = readings(graph)
    kind = graph.settings["kind"]
    jobs = {each: graph.add(READ[kind], each, params=its.params, files=its.paths) for each, its in found.items()}
    if kind == "force" and graph.excluded and not graph.settings["conditions"]:
        # An excluded condition keeps its place, so that its neighbours are not compared as adjacent.
        found = {entry.recording: Reading([], entry.facts) for entry in list_entries(graph)}
    import_module(f"gaitdrift.paths.{kind}").plan(graph, jobs, conditions_of(graph, found))


def read(graph: Graph, reading: Reading) -> tuple["xr.Dataset", list[str]]:
    """Do here what a read job does. Gives the recording, and the notes on it."""
    from gaitdrift.readers.recordings import read_recording

    kind = graph.settings["kind"]
    options = {key: graph.settings[key] for key in READ[kind].settings} | reading.params
    return read_recording(kind, reading.paths, options, graph.dataset)


def load_recordings(
    settings: Settings, study_folder: Path, dataset: str = ""
) -> tuple[dict[Recording, "xr.Dataset"], list[str]]:
    """Read a dataset outside the workflow: each recording as its `read` artifact holds it, and the conditions."""
    graph = Graph(dataset, settings, study_folder, study_folder)
    found = readings(graph)
    loaded = {each: read(graph, reading)[0].assign_attrs(vars(each)) for each, reading in found.items()}
    return loaded, conditions_of(graph, found)
