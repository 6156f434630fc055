"""A view as HTML: its warnings and sentences, its picture and its tables."""

from html import escape

import pandas as pd
import panel as pn

from gaitdrift.explorer.saving import picture
from gaitdrift.explorer.views import View
from gaitdrift.explorer.widgets import html_pane, paragraph
from gaitdrift.report.section import cell_text
from gaitdrift.report.style import marked

_LONG = 60  # letters of a cell, beyond which it wraps
_DPI = 125


def _cell(value: object) -> str:
    text = cell_text(value)
    return f'<td class="long">{escape(text)}</td>' if len(text) > _LONG else f"<td>{escape(text)}</td>"


def _table(caption: str, table: pd.DataFrame) -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in table.columns)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.itertuples(index=False))
    return f'<div class="scroll"><table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table></div>'


class Display:
    """Shows one view at a time. `count` is how many it has shown."""

    def __init__(self) -> None:
        self.view, self.count = View(), 0
        self._text, self._tables = html_pane(css_class="summary"), html_pane(css_class="tables")
        self._plot = pn.pane.PNG(sizing_mode="scale_width", css_classes=["plot"])
        self.box = pn.Column(self._text, self._plot, self._tables, sizing_mode="stretch_width", max_width=1300)

    def show(self, view: View, title: str, fault: str = "") -> None:
        self.view, self.count = view, self.count + 1
        image = picture(marked(view.figure, view.caveat), dpi=_DPI) if view.figure else None
        widest = round(_DPI * view.figure.get_figwidth()) if view.figure else None
        self._plot.param.update(object=image, alt_text=f"Plot: {title}", visible=bool(image), max_width=widest)
        warnings = (
            [fault] if fault else view.warnings + [f"{view.caveat.capitalize()}."] * bool(view.caveat and not image)
        )
        self._text.object = "".join([*(paragraph(each, fault=True) for each in warnings), *map(paragraph, view.text)])
        self._tables.object = "".join(_table(caption, table) for caption, table in view.tables.items())
