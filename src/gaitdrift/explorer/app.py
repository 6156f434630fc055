"""The explorer's page: settings on the left, a tab on the right, and saving."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import panel as pn

from gaitdrift.errors import InputError
from gaitdrift.explorer import saving
from gaitdrift.explorer.cohorts import CohortPicker
from gaitdrift.explorer.controls import WIDTH, Controls, select
from gaitdrift.explorer.datasets import Catalogue, CurveSet, files_set
from gaitdrift.explorer.tabs import Display, ForcePicker, html_pane, paragraph
from gaitdrift.explorer.views import View, Views
from gaitdrift.options.settings import Settings
from gaitdrift.report.style import RED
from gaitdrift.waveforms.field_tables import field_tables

TABS = ("Curves", "Compare settings", "All stages", "Results", "SPM", "Parameters", "Force", "Cohort", "Open files")
_OPEN_HELP = (
    "Give one table with a row a curve, or a pattern such as data/{subject}_{condition}.mat. CSV, Excel and .mat "
    "files are read. For a layout that needs options, run `gaitdrift explore STUDY.yaml`."
)


def _button(label: str, action: Callable[[], None]) -> pn.widgets.Button:
    look = {"color": "primary", "variant": "outline", "width": WIDTH, "margin": (3, 5), "align": "end"}
    return pn.widgets.Button(label=label, on_click=lambda _: action(), **look)


def _heading(text: str) -> pn.pane.HTML:
    return pn.pane.HTML(f"<b>{text}</b>", margin=(10, 5, 0, 5), styles={"font-size": "15px"})


class Explorer:
    """One browser tab's state."""

    def __init__(self, catalogue: Catalogue, first: CurveSet) -> None:
        self._folder, self._sets = catalogue.folder, dict(catalogue.curve_sets)
        self._display, self._status = Display(), html_pane(css_class="status")
        self._force = ForcePicker(catalogue.comparisons, self.refresh)
        self._cohort = CohortPicker(catalogue.cohorts, self.refresh)
        self._tab = pn.widgets.RadioButtonGroup(options=list(TABS), color="primary", variant="outline", margin=5)
        self._dataset = select("Dataset", list(self._sets), value=first.title or first.name, width=2 * WIDTH + 10)
        self._name = pn.widgets.TextInput(label="File name", value="explored", width=2 * WIDTH + 10, margin=(3, 5))
        self._files = pn.widgets.TextInput(label="Files", placeholder="knee.csv", width=520, margin=(3, 5))
        self._data_format = select("Data format", list(saving.DATA_FORMATS))
        self._picture_format = select("Picture format", list(saving.PICTURE_FORMATS))
        self._opener = pn.Row(self._files, _button("Open", partial(self._guarded, self._open_files)))
        self._sidebar, self._comparer = (pn.Column(sizing_mode="stretch_width") for _ in range(2))
        if catalogue.starts_with_force:
            self._tab.value = "Force"
        self._use(first)
        self._tab.param.watch(lambda _: self.refresh(), "value")
        self._dataset.param.watch(lambda _: self._guarded(self._change_dataset), "value")

    def page(self) -> pn.Row:
        saves = {"data": self._data, "picture": self._picture, "tables": self._tables, "study file": self._study}
        buttons = [
            _button(f"Save {what}", partial(self._guarded, partial(self._save, of))) for what, of in saves.items()
        ]
        save_box = pn.FlexBox(self._name, self._data_format, buttons[0], self._picture_format, *buttons[1:])
        side = [_heading("gaitdrift explorer"), self._dataset, self._sidebar, _heading("Save"), save_box]
        pickers = [self._force.box, self._cohort.box, self._opener]
        parts = [self._tab, self._status, *pickers, self._display.box, self._comparer]
        main = pn.Column(*parts, sizing_mode="stretch_width", margin=8)
        sidebar = pn.Column(*side, width=2 * WIDTH + 24, styles={"background": "#f3f5f7", "min-height": "100vh"})
        return pn.Row(sidebar, main, sizing_mode="stretch_width")

    def _use(self, source: CurveSet) -> None:
        self._views = Views(source)
        self._left, self._right = Controls(source, self.refresh), Controls(source, self.refresh, "Right: ")
        self._sidebar.objects = [
            _heading("Settings"),
            self._left.settings_box,
            _heading("Show"),
            self._left.selection_box,
        ]
        copies = [
            _button("Copy left to right", partial(self._right.take_settings_of, self._left)),
            _button("Copy right to left", partial(self._left.take_settings_of, self._right)),
        ]
        self._comparer.objects = [self._right.settings_box, self._right.selection_box, pn.Row(*copies)]
        self.refresh()

    def _view(self, tab: str) -> tuple[View, str]:
        if tab == "Force":
            return self._force.view()
        if tab == "Cohort":
            return self._cohort.view()
        if tab == "Open files":
            return View(text=[_OPEN_HELP]), ""
        views, settings, selection = self._views, self._left.settings(), self._left.selection()
        makers: dict[str, Callable[[], View]] = {
            "Curves": lambda: views.curves([(settings, selection)]),
            "Compare settings": lambda: views.curves(
                [(settings, selection), (self._right.settings(), self._right.selection())]
            ),
            "All stages": lambda: views.stages(settings, selection),
            "Results": lambda: views.results(settings),
            "SPM": lambda: views.fields(settings),
            "Parameters": lambda: views.parameters(settings, selection),
        }
        return makers[tab](), views.source.caveat

    def refresh(self) -> None:
        """Draw the open tab. If that fails, no older plot stays to be taken for the new one."""
        tab = self._tab.value
        self._force.box.visible, self._opener.visible = tab == "Force", tab == "Open files"
        self._cohort.box.visible = tab == "Cohort"
        self._comparer.visible, self._status.object = tab == "Compare settings", ""
        self._display.box.loading = True
        try:
            view, caveat = self._view(tab)
            if view.figure and caveat:
                view.figure.supxlabel(caveat.capitalize(), x=0.995, ha="right", color=RED, fontsize=9, weight="bold")
            self._display.show(view, tab)
        except (InputError, OSError) as error:
            self._display.show(View(), tab, str(error))
        except Exception as error:
            self._display.show(View(), tab, f"This failed unexpectedly ({error}). Please report the terminal's text.")
            raise
        finally:
            self._display.box.loading = False

    def _guarded(self, action: Callable[[], str]) -> None:
        try:
            self._status.object = paragraph(action())
        except (InputError, OSError) as error:
            self._status.object = paragraph(str(error), fault=True)

    def _change_dataset(self) -> str:
        try:
            self._use(self._sets[self._dataset.value]())
        except (InputError, OSError):
            self._dataset.value = self._views.source.title or self._views.source.name
            raise
        return ""

    def _open_files(self) -> str:
        name = f"opened{len(self._sets)}"
        files = (self._files.value or "").strip()
        if not files:
            raise InputError("Type the path of a file, or a pattern, under Files.")
        settings = Settings(kind="waveforms", files=str(Path(files).expanduser()))
        source = files_set(name, settings, Path.cwd())
        self._sets[name] = lambda: source
        self._dataset.param.update(options=list(self._sets), value=name)
        self._tab.value = TABS[0]
        return f"Opened {len(source.curves.values)} curves as {name}."

    def _save(self, files: Callable[[], saving.Files]) -> str:
        written = saving.write_new(self._folder, self._name.value or "", files())
        return f"Saved {', '.join(path.name for path in written)} in {self._folder}"

    def _data(self) -> saving.Files:
        settings, selection = self._left.settings(), self._left.selection()
        curves = self._views.processed(settings, selection).stages[selection.stage]
        if not len(curves.values):
            raise InputError("No curve has these labels. Choose others under Show.")
        return saving.data_files(curves, selection.stage, self._data_format.value, settings, self._views.source.caveat)

    def _picture(self) -> saving.Files:
        if not (figure := self._display.view.figure):
            raise InputError("This tab has no picture. Open one that has.")
        return {f".{self._picture_format.value}": saving.picture(figure, self._picture_format.value, dpi=200)}

    def _tables(self) -> saving.Files:
        settings = self._left.settings()
        tables = self._views.tables(settings) | field_tables(self._views.field_tests(settings))
        return saving.table_files(tables, self._views.source.caveat)

    def _study(self) -> saving.Files:
        return saving.study_files(self._views.source, self._left.settings(), self._name.value or "")
