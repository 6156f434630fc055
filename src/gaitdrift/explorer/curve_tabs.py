"""The tabs that try settings on a dataset of curves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import panel as pn

from gaitdrift.explorer.controls import Controls, Say
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.explorer.views import View, Views
from gaitdrift.explorer.widgets import FULL, Quiet, button, heading, offer, select

_LABELS = ("subject", "condition", "trial")
# What can be chosen under Show in each tab. The tests always take all curves.
CURVE_TABS = {
    "Curves": (*_LABELS, "stage"),
    "Compare settings": (*_LABELS, "stage"),
    "All stages": _LABELS,
    "Results": (),
    "SPM": (),
    "Parameters": _LABELS,
}


@dataclass(frozen=True)
class _Kept:
    """What the user has set for one dataset or measure. It is kept while they look at another."""

    views: Views
    left: Controls
    right: Controls


class CurveTabs:
    """They share their dataset and settings. `tab` gives the name of the open one."""

    def __init__(
        self, sets: Mapping[str, Callable[[], CurveSet]], tab: Callable[[], str], refresh: Callable[[], None], say: Say
    ) -> None:
        self._sets, self._tab, self._refresh, self._say, self._quiet = sets, tab, refresh, say, Quiet()
        self._kept: dict[str, _Kept] = {}
        self._in_use: _Kept | None = None
        self._dataset = select("Dataset", list(sets), width=FULL)
        self._quiet.watch(refresh, self._dataset)
        self._controls, self._show = pn.Column(margin=0), heading("Show")
        self.sidebar, self.below = (
            pn.Column(self._dataset, self._controls, margin=0),
            pn.Column(sizing_mode="stretch_width"),
        )

    def start_anew(self, titles: list[str]) -> None:
        """Turn to curves that were just opened."""
        self._kept = {title: kept for title, kept in self._kept.items() if title not in titles}
        with self._quiet:
            offer(self._dataset, list(self._sets), titles[0])

    def _lay_out(self, kept: _Kept) -> None:
        left, right = kept.left, kept.right
        self._controls.objects = [heading("Settings"), left.settings_box, self._show, left.selection_box]
        copies = [
            button("Copy left to right", partial(right.take_settings_of, left)),
            button("Copy right to left", partial(left.take_settings_of, right)),
        ]
        self.below.objects = [heading("The right plot"), right.settings_box, right.selection_box, pn.Row(*copies)]

    def _chosen(self) -> _Kept:
        if (title := self._dataset.value) not in self._kept:
            self._controls.objects, self.below.objects, self._in_use = [], [], None  # in case it cannot be read
            source = self._sets[title]()
            sides = (Controls(source, self._refresh, self._say, prefix) for prefix in ("", "Right: "))
            self._kept[title] = _Kept(Views(source), *sides)
        if self._kept[title] is not self._in_use:
            self._in_use = self._kept[title]
            self._lay_out(self._in_use)
        return self._kept[title]

    def view(self) -> View:
        kept, tab = self._chosen(), self._tab()
        kept.left.offer_only(CURVE_TABS[tab], has_tests=tab in ("Results", "SPM"))
        kept.right.offer_only(CURVE_TABS[tab], has_tests=False)
        self._show.visible = bool(CURVE_TABS[tab])
        views, settings, selection = kept.views, kept.left.settings(), kept.left.selection()
        makers: dict[str, Callable[[], View]] = {
            "Curves": lambda: views.curves({"": (settings, selection)}),
            "Compare settings": lambda: views.curves(
                {"left": (settings, selection), "right": (kept.right.settings(), kept.right.selection())}
            ),
            "All stages": lambda: views.stages(settings, selection),
            "Results": lambda: views.results(settings),
            "SPM": lambda: views.fields(settings),
            "Parameters": lambda: views.parameters(settings, selection),
        }
        view = makers[tab]()
        view.caveat, view.warnings = views.source.caveat, [*views.source.notes, *view.warnings]
        return view
