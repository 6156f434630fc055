"""The parts of the page: a view as HTML, and the pickers of force results and of files."""

from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path

import pandas as pd
import panel as pn

from gaitdrift.cycles.labels import feet_of, foot_label
from gaitdrift.explorer.controls import select
from gaitdrift.explorer.saving import picture
from gaitdrift.explorer.views import View, force_view, pair_label
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.report.section import cell_text

_STYLE = """
p { margin: 4px 0; font-size: 14px; overflow-wrap: anywhere; }
.fault { color: #a33c00; font-weight: bold; }
.scroll { overflow: auto; max-height: 420px; margin: 14px 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: bold; padding-bottom: 4px; }
th, td { padding: 3px 8px; text-align: left; white-space: nowrap; border-bottom: 1px solid #ddd; }
"""


def html_pane(content: str = "", css_class: str = "text") -> pn.pane.HTML:
    return pn.pane.HTML(content, stylesheets=[_STYLE], css_classes=[css_class], sizing_mode="stretch_width")


def paragraph(text: str, *, fault: bool = False) -> str:
    return f'<p class="fault" role="alert">{escape(text)}</p>' if fault else f"<p>{escape(text)}</p>"


def _table(caption: str, table: pd.DataFrame) -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in table.columns)
    rows = ("".join(f"<td>{escape(cell_text(cell))}</td>" for cell in row) for row in table.itertuples(index=False))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="scroll"><table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table></div>'


class Display:
    """Shows one view at a time."""

    def __init__(self) -> None:
        self.view = View()
        self._text, self._tables = html_pane(css_class="summary"), html_pane(css_class="tables")
        self._plot = pn.pane.PNG(sizing_mode="scale_width", max_width=1150, css_classes=["plot"])
        self.box = pn.Column(self._text, self._plot, self._tables, sizing_mode="stretch_width")

    def show(self, view: View, title: str, fault: str = "") -> None:
        self.view = view
        image = picture(view.figure, dpi=115) if view.figure else None
        self._plot.param.update(object=image, alt_text=f"Plot: {title}", visible=bool(image))
        self._text.object = paragraph(fault, fault=True) if fault else "".join(map(paragraph, view.text))
        self._tables.object = "".join(_table(caption, table) for caption, table in view.tables.items())


class ForcePicker:
    """Choose a dataset, a subject, a pair of conditions, a plate and a component."""

    def __init__(self, comparisons: Mapping[str, Mapping[str, list[Path]]], changed: Callable[[], None]) -> None:
        self._comparisons, self._changed, self._busy = comparisons, changed, False
        labels = ("Force dataset", "Force subject", "Pair", "Plate", "Component")
        self._widgets = [select(label, [], width=280 if label == "Pair" else 160) for label in labels]
        for widget in self._widgets:
            widget.param.watch(lambda _: self._busy or self._changed(), "value")
        self.box = pn.FlexBox(*self._widgets if comparisons else [])

    def _chosen(self, level: int, options: list[str]) -> str:
        widget = self._widgets[level]
        widget.param.update(options=options, value=widget.value if widget.value in options else options[0])
        return widget.value

    def view(self) -> tuple[View, str]:
        """The chosen comparison, and its caveat. Each list of choices follows from those before it."""
        if not self._comparisons:
            return View(text=["No force results here. Run `gaitdrift demo`, then `gaitdrift explore results`."]), ""
        self._busy = True
        try:
            subjects = self._comparisons[self._chosen(0, list(self._comparisons))]
            pairs = {pair_label(each): each for each in map(read_artifact, subjects[self._chosen(1, list(subjects))])}
            tests = pairs[self._chosen(2, list(pairs))]
            if not tests.t.size:
                return View(text=["These two trials have no plate in common."]), ""
            plate = self._chosen(3, [foot_label(*foot) for foot in feet_of(tests)])
            component = self._chosen(4, tests.component.values.tolist())
        finally:
            self._busy = False
        return force_view(tests, plate, component), "simulated data" * (tests.attrs["data"] == "simulated")
