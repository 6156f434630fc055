"""The tabs of a finished run's results: the report's answers across subjects, and each subject's force comparisons."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
import panel as pn

from gaitdrift.cycles.labels import feet_of, foot_label
from gaitdrift.engine.origin import origin_of
from gaitdrift.explorer import saving
from gaitdrift.explorer.datasets import Catalogue
from gaitdrift.explorer.views import View, force_view, pair_label
from gaitdrift.explorer.widgets import FULL, Quiet, offer, select
from gaitdrift.interface.running import DatasetResults
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.report.page import answers_of
from gaitdrift.report.section import Section
from gaitdrift.verdicts.plots import means_figure, shown_of
from gaitdrift.verdicts.words import leading

_TABLES = {"verdicts": "Verdicts", "cohort_clusters": "Significant regions", "cohort_tests": "Tests"}


def _study_saver(folder: Path) -> Callable[[str], saving.Files] | None:
    """None for the results of a release that did not record where they came from."""
    origin = origin_of(folder.parent, folder.name)
    return partial(saving.study_of_run, folder.name, origin) if origin else None


def _selects(labels: tuple[str, ...], quiet: Quiet, refresh: Callable[[], None]) -> list[pn.widgets.Select]:
    widgets = [select(label, [], width=FULL) for label in labels]
    quiet.watch(refresh, *widgets)
    return widgets


def _answers(folder: Path) -> View:
    """As the report gives them, with its warnings set apart."""
    sections = {path.stem: Section.load(path) for path in sorted(folder.glob("sections/*.json"))}
    origin, view = origin_of(folder.parent, folder.name), View()
    has_cautions = any(each.cautions for each in sections.values())
    excluded, recordings = (origin.excluded, origin.recordings) if origin else ([], 0)
    for place, (question, answer) in enumerate(answers_of(sections, excluded, recordings)):
        said = view.warnings if has_cautions and not place else view.text
        said.append(" ".join([question, answer.short, *answer.lines]))
    return view


class CohortTab:
    """Choose a dataset and a measure."""

    def __init__(self, catalogue: Catalogue, refresh: Callable[[], None]) -> None:
        self._folders, self._quiet = catalogue.cohorts, Quiet()
        self._dataset, self._measure = _selects(("Cohort", "Measure"), self._quiet, refresh)
        self._last: dict[str, str] = {}  # the measure that was chosen in each dataset
        self._name = ""
        self.sidebar = pn.Column(self._dataset, self._measure, margin=0)

    def view(self) -> View:
        with self._quiet:
            self._last[self._name], self._name = self._measure.value, offer(self._dataset, list(self._folders))
            results = DatasetResults(folder := self._folders[self._name])
            cohort, settings = results._basis()
            measure = offer(
                self._measure, leading(cohort.measures, settings.design.primary), self._last.get(self._name)
            )
        view = _answers(folder)
        view.caveat, view.study = results._caveat(), _study_saver(folder)
        if measure is None:
            return view
        names = (*_TABLES, "drift_sizes", "comparisons", "clusters")
        tables = {name: results.table(name) for name in names if (folder / f"tables/{name}.csv").is_file()}
        own = {
            name: tables[name][tables[name].measure == measure].drop(columns="data", errors="ignore")
            for name in _TABLES
        }
        view.figure = means_figure(shown_of(cohort, settings, tables), measure, width_in=8)
        view.tables = {_TABLES[name]: table.drop(columns="measure") for name, table in own.items() if len(table)}
        view.saved_tables = lambda: own
        view.data = lambda ending, caveat: saving.cycle_files(results.cycles, measure, ending, caveat)
        return view


class ForceTab:
    """Choose a dataset, a subject, a pair of conditions, a plate and a component."""

    def __init__(self, catalogue: Catalogue, refresh: Callable[[], None]) -> None:
        self._comparisons, self._quiet = catalogue.comparisons, Quiet()
        self._widgets = _selects(("Force dataset", "Force subject", "Pair", "Plate", "Component"), self._quiet, refresh)
        self.sidebar = pn.Column(*self._widgets, margin=0)

    def view(self) -> View:
        """Each list of choices follows from those before it."""
        dataset, subject, pair, plate, component = self._widgets
        with self._quiet:
            subjects = self._comparisons[offer(dataset, list(self._comparisons))]
            paths = subjects[offer(subject, list(subjects))]
            pairs = {pair_label(each): each for each in map(read_artifact, paths)}
            tests = pairs[offer(pair, list(pairs))]
            if not tests.t.size:
                return View(text=["These two trials have no plate in common."])
            offer(plate, [foot_label(*foot) for foot in feet_of(tests)])
            offer(component, tests.component.values.tolist())
        view = force_view(tests, plate.value, component.value)
        labels = {"dataset": dataset.value, "subject": subject.value, "pair": pair.value}
        labels |= {"plate": plate.value, "component": component.value}
        tables: dict[str, pd.DataFrame] = {"comparison": next(iter(view.tables.values())).assign(**labels)}
        view.saved_tables, view.study = lambda: tables, _study_saver(paths[0].parents[1])
        view.caveat = "simulated data" * (tests.attrs["data"] == "simulated")
        return view
