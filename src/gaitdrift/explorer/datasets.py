"""What the explorer can open: an output folder, a study file, files of curves, or the simulated cohort."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import xarray as xr

from gaitdrift.engine.conditions import in_order
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.readers.angles import measure_name, references_in
from gaitdrift.io.recording import Recording, natural_key
from gaitdrift.io.tables import read_table
from gaitdrift.layout import STATE
from gaitdrift.options.loading import built_in, load_study
from gaitdrift.options.settings import Settings, merged, nested
from gaitdrift.preview.curves import read_cycles
from gaitdrift.sources.own_files import load_recordings
from gaitdrift.studies.demo.knee import simulated_knee_dataset
from gaitdrift.studies.demo.source import KNEE_CONDITIONS, knee_catalogue
from gaitdrift.waveforms.curves import Curves, from_datasets

SIMULATED = "simulated_knee"


@dataclass(frozen=True)
class CurveSet:
    """A dataset's curves as recorded, with the settings that it came with."""

    name: str
    curves: Curves
    conditions: list[str]
    settings: Settings
    caveat: str = ""  # such as "simulated data"
    findable: bool = False  # whether `settings` say where the curves come from
    title: str = ""  # in the catalogue, for one of a dataset's several measures


@dataclass
class Catalogue:
    """Datasets of curves, each read when it is first asked for; and each force dataset's comparisons."""

    folder: Path  # for what is saved
    curve_sets: dict[str, Callable[[], CurveSet]] = field(default_factory=dict)
    comparisons: dict[str, dict[str, list[Path]]] = field(default_factory=dict)  # by dataset and subject
    cohorts: dict[str, Path] = field(default_factory=dict)  # the folders of the datasets that have verdicts
    starts_with_force: bool = False  # the folder has force results and no curves of its own


def simulated_set() -> CurveSet:
    """The demo's knee cohort, made in memory."""
    settings = Settings.model_validate(built_in()["demo"][SIMULATED])
    cohort = settings.knee_cohort
    recordings = knee_catalogue(cohort.subjects)
    curves = from_datasets(simulated_knee_dataset(settings.seed, each, cohort.trials) for each in recordings)
    return CurveSet(SIMULATED, curves, list(KNEE_CONDITIONS), settings, "simulated data", findable=True)


def files_set(name: str, settings: Settings, folder: Path) -> CurveSet:
    """A user's own files, whose paths start at `folder`."""
    paths = {key: settings.lookup(key) for key in ("files", "sheet", "cut.force")}
    settings = settings.changed(nested({key: str(folder / path) for key, path in paths.items() if path}))
    loaded, conditions = load_recordings(settings, folder, name, read_cycles)
    curves = from_datasets(loaded[each] for each in in_order(loaded, conditions))
    found = {each.condition for each in loaded}
    return CurveSet(name, curves, [each for each in conditions if each in found], settings, findable=True)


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
    return CurveSet(folder.name, from_datasets(read), used["conditions"], settings, caveat, findable)


def _one_measure(whole: Callable[[], CurveSet], name: str, measure: str) -> CurveSet:
    curves = whole().curves
    if measure not in curves.measures:
        raise InputError(f"{name}: no recording has this curve. Choose another.")
    return replace(whole(), curves=curves.measures[measure], title=name)


def _add(catalogue: Catalogue, name: str, measures: list[str], load: Callable[[], CurveSet]) -> None:
    """Several measures are explored one at a time."""
    whole = cache(load)
    if len(measures) < 2:
        catalogue.curve_sets[name] = whole
        return
    for measure in measures:
        catalogue.curve_sets[f"{name}: {measure}"] = partial(_one_measure, whole, f"{name}: {measure}", measure)


def _add_results(catalogue: Catalogue, out: Path) -> None:
    catalogue.cohorts = {path.parents[1].name: path.parents[1] for path in sorted(out.glob("*/tables/verdicts.csv"))}
    for path in sorted(out.glob("*/cohort.nc")):
        cohort = read_artifact(path, only=["measure"])
        measures = list(dict.fromkeys(cohort["measure"].values.tolist())) if "measure" in cohort.variables else []
        _add(catalogue, path.parent.name, measures, partial(_results_set, path.parent))
    for path in sorted(out.glob("*/compare/*.nc"), key=lambda path: natural_key(str(path))):
        if not (path.parents[1] / "cohort.nc").is_file():
            subject = read_artifact(path, only=[]).attrs["subject"]
            catalogue.comparisons.setdefault(path.parents[1].name, {}).setdefault(subject, []).append(path)


def open_catalogue(place: Path | None) -> Catalogue:
    """Open an output folder or a study file. With neither, `results` if it is one. There are always some curves."""
    out = (place or Path("results")).resolve()
    catalogue = Catalogue((out.parent if out.is_file() else out) / "explorer-saved")
    if out.is_file():
        study = load_study("analyze", out)
        for name, settings in study.datasets.items():
            if settings.kind == "waveforms":
                measures = [measure_name(each) for each in references_in(settings.columns.get("curve"))]
                _add(catalogue, name, measures, partial(files_set, name, settings, study.folder))
        if not catalogue.curve_sets:
            raise InputError(f"{place}: no dataset has `kind: waveforms`. Analyze it, and explore its output folder.")
    elif (out / STATE).is_dir():
        _add_results(catalogue, out)
    elif place:
        raise InputError(f"{place}: not a study file or the --out folder of a run. Give one of those, or nothing.")
    if not catalogue.curve_sets:
        catalogue.curve_sets[SIMULATED] = cache(simulated_set)
        catalogue.starts_with_force = bool(catalogue.comparisons)
    return catalogue
