"""What the explorer can open: an output folder, a study file, files of curves, or the simulated cohort."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from gaitdrift.artifacts import read_artifact
from gaitdrift.config.schema import nested
from gaitdrift.config.study import DATASET_LISTS, Settings, defaults, load_study, merged
from gaitdrift.engine.graph import Node
from gaitdrift.engine.plan import Plan
from gaitdrift.errors import InputError
from gaitdrift.layout import STATE
from gaitdrift.paths import force, waveforms
from gaitdrift.recording import Recording
from gaitdrift.sources import simulated_knee
from gaitdrift.sources.files import load_recordings
from gaitdrift.waveforms.curves import Curves, from_datasets
from gaitdrift.waveforms.examples import simulated_knee_dataset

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


@dataclass
class Catalogue:
    """Datasets of curves, each read when it is first asked for; and each force dataset's comparisons."""

    folder: Path  # for what is saved
    curve_sets: dict[str, Callable[[], CurveSet]] = field(default_factory=dict)
    comparisons: dict[str, dict[str, list[Path]]] = field(default_factory=dict)  # by dataset and subject
    starts_with_force: bool = False  # the folder has force results and no curves of its own


def default_settings() -> Settings:
    return {key: value for key, value in defaults().items() if key not in DATASET_LISTS.values()}


def simulated_set() -> CurveSet:
    """The demo's knee cohort, made in memory."""
    settings = merged(default_settings(), defaults()["demo"][SIMULATED])
    cohort = settings["knee_cohort"]
    recordings = simulated_knee.catalogue(cohort["subjects"])
    curves = from_datasets(simulated_knee_dataset(settings["seed"], each, cohort["trials"]) for each in recordings)
    return CurveSet(SIMULATED, curves, list(simulated_knee.CONDITIONS), settings, "simulated data", findable=True)


def files_set(name: str, settings: Settings, folder: Path) -> CurveSet:
    """A user's own files, whose paths start at `folder`."""
    settings = settings | {key: str(folder / settings[key]) for key in ("files", "sheet") if settings[key]}
    loaded, conditions = load_recordings(settings, folder, name)
    curves = from_datasets(loaded[each] for each in waveforms.in_order(loaded, conditions))
    found = {each.condition for each in loaded}
    return CurveSet(name, curves, [each for each in conditions if each in found], settings, findable=True)


def _results_set(out: Path, name: str, jobs: Mapping[str, list[Node]]) -> CurveSet:
    paths = [out / node.inputs["curves"] for node in jobs[waveforms.CLEAN.rule]]
    if missing := [path for path in paths if not path.is_file()]:
        raise InputError(f"{missing[0]} is missing, so the last run did not finish. Run it again.")
    stages = waveforms.CLEAN, waveforms.ALIGN, waveforms.COMPARE, waveforms.DETREND, waveforms.PLOT_MEANS
    used = [item for stage in stages if stage.rule in jobs for item in jobs[stage.rule][0].params.items()]
    params = merged({}, *(nested(key, value) for key, value in used))
    params["trials_in_order"] = waveforms.DETREND.rule in jobs
    whole = jobs[waveforms.COMPARE.rule][0]
    caveat = ", ".join(filter(None, ["simulated data" * whole.simulated, whole.coverage]))
    settings, findable = merged(default_settings(), params), False
    if simulated := jobs.get(simulated_knee.SIMULATE.rule):
        # Simulating them again, unlike copying them, keeps every output marked as simulated.
        made = [Recording(**node.identity) for node in simulated]
        cohort = {"subjects": max(int(each.subject) for each in made)}
        left_out = [each for each in simulated_knee.catalogue(cohort["subjects"]) if each not in made]
        cohort["trials"] = simulated[0].params["knee_cohort.trials"]
        settings |= {"source": SIMULATED, "seed": simulated[0].params["seed"], "knee_cohort": cohort}
        settings["exclude"], findable = [each.name for each in left_out], True
    return CurveSet(name, from_datasets(map(read_artifact, paths)), params["conditions"], settings, caveat, findable)


def _add_results(catalogue: Catalogue, out: Path) -> None:
    try:
        plan = Plan.load(out)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{out}: its record of the last run cannot be read. Run the analysis again.") from None
    datasets: dict[str, dict[str, list[Node]]] = defaultdict(lambda: defaultdict(list))
    for node in plan.nodes:
        if node.folder == node.dataset:  # and not a point of a sensitivity grid
            datasets[node.dataset][node.rule].append(node)
    for name, jobs in datasets.items():
        if waveforms.CLEAN.rule in jobs:
            catalogue.curve_sets[name] = cache(partial(_results_set, out, name, dict(jobs)))
        for node in jobs.get(force.COMPARE.rule, ()):
            if (out / node.path).is_file():
                subjects = catalogue.comparisons.setdefault(name, {})
                subjects.setdefault(node.identity["subject"], []).append(out / node.path)


def open_catalogue(place: Path | None) -> Catalogue:
    """Open an output folder or a study file. With neither, `results` if it is one. There are always some curves."""
    out = (place or Path("results")).resolve()
    catalogue = Catalogue((out.parent if out.is_file() else out) / "explorer-saved")
    if out.is_file():
        study = load_study("analyze", out)
        for name, settings in study.datasets.items():
            if settings["kind"] == "waveforms":
                catalogue.curve_sets[name] = cache(partial(files_set, name, settings, study.folder))
        if not catalogue.curve_sets:
            raise InputError(f"{place}: no dataset has `kind: waveforms`. Analyze it, and explore its output folder.")
    elif (out / STATE / "plan.json").is_file():
        _add_results(catalogue, out)
    elif place:
        raise InputError(f"{place}: not a study file or the --out folder of a run. Give one of those, or nothing.")
    if not catalogue.curve_sets:
        catalogue.curve_sets[SIMULATED] = cache(simulated_set)
        catalogue.starts_with_force = bool(catalogue.comparisons)
    return catalogue
