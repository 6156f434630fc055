"""What the explorer can open: an output folder, a study file, files of curves, or the simulated cohort."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.cycles.by_hand import is_by_hand
from gaitdrift.engine.conditions import in_order
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.origin import Origin, origin_of
from gaitdrift.errors import InputError
from gaitdrift.explorer.review_sets import ReviewSet, StoredSet, StudySet
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.readers.angles import measure_name, references_in
from gaitdrift.io.readers.left_out import read_entries
from gaitdrift.io.recording import Recording, natural_key
from gaitdrift.io.tables import read_table
from gaitdrift.layout import STATE
from gaitdrift.options.loading import built_in, load_study
from gaitdrift.options.settings import Settings, merged, nested
from gaitdrift.phrases import listed
from gaitdrift.preview.curves import read_cycles
from gaitdrift.sources.own_files import load_recordings
from gaitdrift.studies.demo.knee import simulated_knee_dataset
from gaitdrift.studies.demo.source import KNEE_CONDITIONS, knee_catalogue
from gaitdrift.waveforms.by_hand import reasons_by_hand
from gaitdrift.waveforms.curves import Curves, from_datasets

SIMULATED = "simulated_knee"
_MOST_NOTES = 5


@dataclass(frozen=True)
class CurveSet:
    """A dataset's curves as recorded, with the settings that it came with."""

    name: str
    curves: Curves
    conditions: list[str]
    settings: Settings
    caveat: str = ""  # such as "simulated data"
    findable: bool = False  # whether `settings` say where the curves come from
    by_hand: np.ndarray | None = None  # for each curve, why `exclude_cycles` leaves it out

    @property
    def notes(self) -> list[str]:
        """What the readers had to say, each once with the recordings that it is about."""
        whose: dict[str, list[str]] = {}
        for recording, note in self.curves.notes:
            whose.setdefault(note, []).append(recording)
        said = [f"Note on {listed(recordings, 3)}: {note}" for note, recordings in whose.items()]
        # What concerns the reading of a file comes first. The counts of rejected cycles are summed up anyway.
        said.sort(key=lambda each: " left out: " in each or " is in accepted cycles" in each)
        more = [f"There are {len(said) - _MOST_NOTES} more notes. `gaitdrift check` and the report list them all."]
        return said[:_MOST_NOTES] + more * (len(said) > _MOST_NOTES)


@dataclass
class Catalogue:
    """Datasets of curves, each read when it is first asked for; and each force dataset's comparisons."""

    folder: Path  # for what is saved
    curve_sets: dict[str, Callable[[], CurveSet]] = field(default_factory=dict)
    comparisons: dict[str, dict[str, list[Path]]] = field(default_factory=dict)  # by dataset and subject
    cohorts: dict[str, Path] = field(default_factory=dict)  # the folders of the datasets that have verdicts
    reviews: dict[str, ReviewSet] = field(default_factory=dict)
    out: Path | None = None  # the output folder, if one was opened

    def copy(self) -> "Catalogue":
        """For one browser tab, which may open further files."""
        return replace(self, curve_sets=dict(self.curve_sets), reviews=dict(self.reviews))


def simulated_set() -> CurveSet:
    """The demo's knee cohort, made in memory."""
    settings = Settings.model_validate(built_in()["demo"][SIMULATED])
    cohort = settings.knee_cohort
    recordings = knee_catalogue(cohort.subjects)
    curves = from_datasets(simulated_knee_dataset(settings.seed, each, cohort.trials) for each in recordings)
    return CurveSet(SIMULATED, curves, list(KNEE_CONDITIONS), settings, "simulated data", findable=True)


def with_whole_paths(settings: Settings, folder: Path) -> Settings:
    """So that a study file which is saved elsewhere still finds the files."""
    paths = {key: settings.lookup(key) for key in ("files", "sheet", "subjects", "cut.force", "exclude_cycles")}
    return settings.changed(nested({key: str(folder / path) for key, path in paths.items() if path}))


def _with_notes(dataset: Dataset, reading: Reading) -> tuple[xr.Dataset, list[str]]:
    curves, notes = read_cycles(dataset, reading)
    return curves.assign_attrs(notes=json.dumps(notes)), notes


def files_set(name: str, settings: Settings, folder: Path) -> CurveSet:
    """A user's own files, whose paths start at `folder`."""
    settings = with_whole_paths(settings, folder)
    loaded, conditions = load_recordings(settings, folder, name, _with_notes)
    recordings = [loaded[each] for each in in_order(loaded, conditions)]
    entries = read_entries(Path(settings.exclude_cycles), settings) if settings.exclude_cycles else []
    present = [each for each in conditions if each in {own.condition for own in loaded}]
    return CurveSet(name, from_datasets(recordings), present, settings, "", True, reasons_by_hand(entries, recordings))


def _parameters(*artifacts: xr.Dataset) -> dict[str, Any]:
    """The options that made these artifacts."""
    used = merged({}, *(nested(json.loads(artifact.attrs["parameters"])) for artifact in artifacts))
    return {key: value for key, value in used.items() if key in Settings.model_fields}


def _results_set(folder: Path) -> CurveSet:
    """All comes from the artifacts, so the results of every release open alike."""

    def stored(name: str) -> xr.Dataset:
        if not (folder / name).is_file():
            raise InputError(f"{folder / name} is missing, so the last run did not finish. Run it again.")
        return read_artifact(folder / name)

    cohort = stored("cohort.nc")
    labels = zip(cohort.subject.values, cohort.condition.values, strict=True)
    made = list(dict.fromkeys(Recording(str(subject), str(condition)) for subject, condition in labels))
    source = "cut" if "start_s" in cohort else "read"
    read, first = [stored(f"{source}/{each.name}.nc") for each in made], f"{made[0].name}.nc"
    in_time_order = (folder / "detrend" / first).is_file()
    stages = ["clean", "align", "detrend"] if in_time_order else ["clean", "align"]
    used = _parameters(*(stored(f"{stage}/{first}") for stage in stages), cohort)
    used["conditions"] = [name for name in used["conditions"] if name in {each.condition for each in made}]
    if (path := folder / "options.json").is_file():
        of_run = json.loads(path.read_text(encoding="utf-8"))
        used |= {name: of_run[name] for name in ("curve_label", "labels") if name in of_run}
        used["figures"] = {"colours": of_run.get("figures", {}).get("colours", {})}
    settings = Settings().changed(used, {"kind": None, "trials_in_order": in_time_order})
    caveat = str(read_table(folder / "tables/anova.csv").get("data", [""])[0])
    if source == "cut" and settings.synchronize.method == "auto":  # as it is for a saved copy of these cycles
        settings = settings.changed({"synchronize": {"method": "none"}})
    if findable := read[0].stage == "simulate_knee":
        # Simulating them again, unlike copying them, keeps every output marked as simulated.
        subjects = max(int(each.subject) for each in made)
        left_out = [each.name for each in knee_catalogue(subjects) if each not in made]
        simulation = {"source": SIMULATED, "knee_cohort": {"subjects": subjects}, "exclude": left_out}
        settings = settings.changed(_parameters(read[0]), simulation)
    reasons = cohort["reason"].values.astype(str)
    by_hand = np.where(is_by_hand(reasons), reasons, "")
    return CurveSet(folder.name, from_datasets(read), used["conditions"], settings, caveat, findable, by_hand)


def _one_measure(whole: Callable[[], CurveSet], name: str, measure: str) -> CurveSet:
    curves = whole().curves
    if measure not in curves.measures:
        raise InputError(f"{name}: no recording has this curve. Choose another.")
    by_hand = whole().by_hand
    own = None if by_hand is None else by_hand[curves.measure == measure]
    return replace(whole(), curves=curves.measures[measure], by_hand=own)


def _add(catalogue: Catalogue, name: str, measures: list[str], load: Callable[[], CurveSet]) -> list[str]:
    """Several measures are explored one at a time. Returns the titles that they are listed by."""
    whole = cache(load)
    each = {f"{name}: {own}": partial(_one_measure, whole, f"{name}: {own}", own) for own in measures}
    catalogue.curve_sets |= each if len(each) > 1 else {name: whole}
    return list(each) if len(each) > 1 else [name]


def _measures_in(settings: Settings) -> list[str]:
    return [measure_name(each) for each in references_in(settings.columns.get("curve"))]


def add_files(catalogue: Catalogue, title: str, settings: Settings) -> list[str]:
    """Read some files now, and list them by `title`. A saved study file calls them by a plain form of it."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", Path(title).stem).strip("_")[:60] or "curves"
    source = replace(files_set("", settings, Path.cwd()), name=name)
    if source.curves.were_cut:
        catalogue.reviews[title] = StudySet(name, Origin(settings, Path.cwd()))
    return _add(catalogue, title, _measures_in(settings), lambda: source)


def _add_study(catalogue: Catalogue, path: Path) -> None:
    study = load_study("analyze", path)
    for name, settings in study.datasets.items():
        if settings.kind == "waveforms":
            _add(catalogue, name, _measures_in(settings), partial(files_set, name, settings, study.folder))
        if settings.source == "files":
            catalogue.reviews[name] = StudySet(name, Origin(settings, study.folder, study.file))
    if not (catalogue.curve_sets or catalogue.reviews):
        raise InputError(f"{path}: no dataset reads files of your own. Analyze it, and explore its output folder.")


def _add_results(catalogue: Catalogue, out: Path) -> None:
    catalogue.cohorts = {path.parents[1].name: path.parents[1] for path in sorted(out.glob("*/tables/verdicts.csv"))}
    catalogue.out = out
    for name, folder in catalogue.cohorts.items():
        if (folder / "tables/measures.csv").is_file():
            catalogue.reviews[name] = StoredSet(folder, origin_of(out, name))
    # Those with a signal to look at come first.
    catalogue.reviews = dict(sorted(catalogue.reviews.items(), key=lambda own: not (out / own[0] / "filter").is_dir()))
    for path in sorted(out.glob("*/cohort.nc")):
        cohort = read_artifact(path, only=["measure"])
        measures = list(dict.fromkeys(cohort["measure"].values.tolist())) if "measure" in cohort.variables else []
        _add(catalogue, path.parent.name, measures, partial(_results_set, path.parent))
    for path in sorted(out.glob("*/compare/*.nc"), key=lambda path: natural_key(str(path))):
        if not (path.parents[1] / "cohort.nc").is_file():
            subject = read_artifact(path, only=[]).attrs["subject"]
            catalogue.comparisons.setdefault(path.parents[1].name, {}).setdefault(subject, []).append(path)


def open_catalogue(place: Path | None) -> Catalogue:
    """Open an output folder or a study file. With neither, `results` if it is one, and else the simulated cohort."""
    out = (place or Path("results")).resolve()
    catalogue = Catalogue((out.parent if out.is_file() else out) / "explorer-saved")
    if out.is_file():
        _add_study(catalogue, out)
    elif (out / STATE).is_dir():
        _add_results(catalogue, out)
    elif place:
        raise InputError(f"{place}: not a study file or the --out folder of a run. Give one of those, or nothing.")
    if not (catalogue.curve_sets or catalogue.reviews or catalogue.comparisons or catalogue.cohorts):
        catalogue.curve_sets[SIMULATED] = cache(simulated_set)
    return catalogue
