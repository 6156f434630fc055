"""The tab of a finished run's results across subjects: the report's answers, figure and tables, for any measure."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

import panel as pn

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.explorer.controls import select
from gaitdrift.explorer.views import View
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import QUESTIONS
from gaitdrift.report.section import Section
from gaitdrift.verdicts.plots import means_figure, shown_of
from gaitdrift.verdicts.words import leading

_OPTIONS = ("design", "alpha", "curve_label", "labels", "figures")
_TABLES = {"verdicts": "Verdicts", "cohort_clusters": "Significant regions", "cohort_tests": "Tests"}


class CohortPicker:
    """Choose a dataset and a measure."""

    def __init__(self, folders: Mapping[str, Path], changed: Callable[[], None]) -> None:
        self._folders, self._busy = folders, False
        self._dataset, self._measure = select("Cohort", list(folders), width=240), select("Measure", [], width=280)
        for widget in (self._dataset, self._measure):
            widget.param.watch(lambda _: None if self._busy else changed(), "value")
        self.box = pn.FlexBox(*(self._dataset, self._measure) if folders else ())

    def _chosen(self, measures: list[str]) -> str:
        measure, self._busy = self._measure.value if self._measure.value in measures else measures[0], True
        self._measure.param.update(options=measures, value=measure)
        self._busy = False
        return measure

    def view(self) -> tuple[View, str]:
        """The chosen measure's results, and their caveat."""
        if not self._folders:
            return View(text=["No cohort results here. Run a study, then `gaitdrift explore` its output folder."]), ""
        folder = self._folders[self._dataset.value]
        cohort, section = from_dataset(read_artifact(folder / "cohort_levels.nc")), folder / "sections/answers.json"
        answers = list(zip(QUESTIONS, Section.load(section).answers, strict=True))[1:]
        text = [" ".join([question, each.short, *each.lines]).replace("`", "") for question, each in answers]
        if not cohort.measures:
            return View(text=text), ""
        measure = self._chosen(leading(cohort.measures))
        options = json.loads(read_artifact(folder / "cohort_tests.nc").attrs["parameters"])
        if (used := folder / "options.json").is_file():
            options |= json.loads(used.read_text(encoding="utf-8"))
        paths = [folder / f"tables/{name}.csv" for name in (*_TABLES, "drift_sizes", "comparisons", "clusters")]
        tables = {path.stem: read_table(path) for path in paths if path.is_file()}
        settings = Settings(**{name: options[name] for name in _OPTIONS if name in options})
        view = View(means_figure(shown_of(cohort, settings, tables), measure, width_in=10), text)
        for name, caption in _TABLES.items():
            own = tables[name][tables[name].measure == measure]
            view.tables[caption] = own.drop(columns=["measure", "data"], errors="ignore")
        return view, tables["drift_sizes"].get("data", [""])[0]
