"""The explorer's page: the open tab's controls on the left, the tab on the right, and saving what it shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

import panel as pn

from gaitdrift.engine.outdated import is_outdated
from gaitdrift.errors import InputError
from gaitdrift.explorer import saving
from gaitdrift.explorer.cohorts import CohortTab, ForceTab
from gaitdrift.explorer.curve_tabs import CURVE_TABS, CurveTabs
from gaitdrift.explorer.datasets import Catalogue, add_files
from gaitdrift.explorer.display import Display
from gaitdrift.explorer.opening import OpenTab
from gaitdrift.explorer.review_tab import ReviewTab
from gaitdrift.explorer.views import View
from gaitdrift.explorer.widgets import FULL, Quiet, button, heading, html_pane, offer, paragraph, select
from gaitdrift.options.settings import Settings
from gaitdrift.report.style import marked

TABS = ("Review", *CURVE_TABS, "Force", "Cohort", "Open files")
_OUTDATED = (
    "These results are outdated. Do not cite them. A later run in this folder failed, was stopped or is still going, "
    "so what you see may be a mixture of two runs. Run the study to its end, and start the explorer again."
)


class Tab(Protocol):
    sidebar: pn.Column

    def view(self) -> View: ...


class Explorer:
    """One browser tab's state."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._quiet = catalogue.copy(), Quiet()
        self._display, self._status = Display(), html_pane(css_class="status")
        self._outdated = html_pane(css_class="outdated")
        self._tab = pn.widgets.RadioButtonGroup(options=[], color="primary", variant="outline", margin=5)
        self._curves = CurveTabs(self._catalogue.curve_sets, lambda: self._tab.value, self.refresh, self._say)
        self._review = ReviewTab(catalogue.reviews, catalogue.folder, self.refresh, self._guard)
        self._opener = OpenTab(self._take_files, self._guard)
        self._tabs: dict[str, Tab] = dict.fromkeys(CURVE_TABS, self._curves)
        self._tabs |= {"Review": self._review, "Open files": self._opener}
        self._tabs |= {"Force": ForceTab(catalogue, self.refresh), "Cohort": CohortTab(catalogue, self.refresh)}

        self._name = pn.widgets.TextInput(label="File name", value="explored", width=FULL, margin=(3, 5))
        self._formats = {"data": select("Data format", list(saving.DATA_FORMATS))}
        self._formats["picture"] = select("Picture format", list(saving.PICTURE_FORMATS))
        kinds = ("data", "picture", "tables", "study file")
        self._savers = {what: button(f"Save {what}", self._guard(partial(self._save, what))) for what in kinds}
        beside = [part for what in kinds for part in (self._formats.get(what), self._savers[what]) if part is not None]
        self._save_box = pn.Column(
            heading("Save what is shown"), pn.FlexBox(self._name, *beside, align_items="flex-end"), margin=0
        )
        self._last_saved: tuple[object, list[Path]] | None = None

        self._offer_tabs("Curves" if catalogue.curve_sets else None)
        self._quiet.watch(self.refresh, self._tab)

    def page(self) -> pn.Row:
        """The first tab is drawn once the page has loaded, so that a slow dataset does not leave it blank."""
        sidebars = dict.fromkeys(tab.sidebar for tab in self._tabs.values())
        look = {"background": "#f3f5f7", "min-height": "100vh"}
        side = pn.Column(heading("gaitdrift explorer"), *sidebars, self._save_box, width=FULL + 14, styles=look)
        parts = [self._outdated, self._tab, self._display.box, self._review.main, self._opener.main, self._curves.below]
        self._main = pn.Column(*parts, self._status, self._review.keys, sizing_mode="stretch_width", margin=8)
        self._show_only(None)
        self._display.show(View(text=["Reading the data ..."]), "")
        pn.state.onload(self.refresh)
        return pn.Row(side, self._main, sizing_mode="stretch_width")

    def _offer_tabs(self, wanted: str | None) -> None:
        """Only those that have something to show."""
        catalogue = self._catalogue
        held = {"Review": self._review.sets, "Force": catalogue.comparisons, "Cohort": catalogue.cohorts}
        held |= dict.fromkeys(CURVE_TABS, catalogue.curve_sets)
        with self._quiet:
            offer(self._tab, [name for name in TABS if held.get(name, True)], wanted)

    def _show_only(self, name: str | None) -> None:
        for tab in self._tabs.values():
            tab.sidebar.visible = tab is self._tabs.get(name or "")
        self._review.main.visible = self._review.keys.active = name == "Review"
        self._opener.main.visible, self._curves.below.visible = name == "Open files", name == "Compare settings"

    def refresh(self) -> None:
        """Draw the open tab. If that fails, no older plot stays to be taken for the new one."""
        name, out = self._tab.value, self._catalogue.out
        self._is_outdated = bool(out and is_outdated(out))
        self._outdated.object = paragraph(_OUTDATED, fault=True) if self._is_outdated else ""
        self._say("")
        self._show_only(name)
        self._main.loading = True
        try:
            view = self._tabs[name].view()
            view.caveat = ", ".join(filter(None, [view.caveat, "outdated results" * self._is_outdated]))
            self._display.show(view, name)
        except (InputError, OSError) as error:
            self._fail(str(error))
        except Exception as error:
            self._fail(f"This failed unexpectedly ({error}). Please report the terminal's text.")
            raise
        finally:
            self._main.loading = False
            self._offer_saving(self._display.view)

    def _fail(self, cause: str) -> None:
        self._review.main.visible = False
        self._display.show(View(), self._tab.value, cause)

    def _offer_saving(self, view: View) -> None:
        able = {"data": view.data, "picture": view.figure or view.draw, "tables": view.saved_tables}
        for what, is_able in (able | {"study file": view.study}).items():
            self._savers[what].visible = self._formats.get(what, self._savers[what]).visible = bool(is_able)
        self._save_box.visible = any(each.visible for each in self._savers.values())

    def _say(self, words: str, fault: bool = False) -> None:
        self._status.object = paragraph(words, fault=fault) if words else ""

    def _guard(self, action: Callable[[], str | None]) -> Callable[[], None]:
        def guarded() -> None:
            try:
                self._say(action() or "")
            except (InputError, OSError) as error:
                self._say(str(error), True)

        return guarded

    def _take_files(self, title: str, settings: Settings) -> str:
        titles = add_files(self._catalogue, title, settings)
        if title in self._catalogue.reviews:
            self._review.add(title, self._catalogue.reviews[title])
        self._curves.start_anew(titles)
        self._offer_tabs("Curves")
        self.refresh()
        return f"Opened {title}."

    def _files(self, what: str) -> saving.Files:
        view = self._display.view
        if what == "data" and view.data:
            return view.data(self._formats[what].value, view.caveat)
        if what == "picture" and (figure := marked(view.draw(), view.caveat) if view.draw else view.figure):
            ending = self._formats[what].value
            return {f".{ending}": saving.picture(figure, ending, dpi=200)}
        if what == "tables" and view.saved_tables:
            return saving.table_files(view.saved_tables(), view.caveat)
        if what == "study file" and view.study:
            return view.study(self._name.value or "")
        raise InputError(f"This tab has no {what} to save.")

    def _save(self, what: str) -> str:
        """A second click, with nothing changed in between, saves nothing more and repeats the message."""
        name, chosen = self._name.value or "", [each.value for each in self._formats.values()]
        state = what, name, chosen, self._display.count, self._review.state
        if not (self._last_saved and self._last_saved[0] == state and all(map(Path.exists, self._last_saved[1]))):
            self._last_saved = state, saving.write_new(self._catalogue.folder, name, self._files(what))
        return f"Saved {', '.join(path.name for path in self._last_saved[1])} in {self._catalogue.folder}"
