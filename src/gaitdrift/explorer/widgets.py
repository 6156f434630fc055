"""The widgets and the bits of HTML that all tabs are made of."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any

import panel as pn

WIDTH = 145
FULL = 2 * WIDTH + 10
# Wraps an action, so that what it returns or raises is shown to the user.
Guard = Callable[[Callable[[], str | None]], Callable[[], None]]

_STYLE = """
p { margin: 4px 0; font-size: 14px; overflow-wrap: anywhere; }
.fault { color: #a33c00; font-weight: bold; }
.scroll { overflow: auto; max-height: 420px; margin: 14px 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: bold; padding-bottom: 4px; white-space: nowrap; }
th, td { padding: 3px 8px; text-align: left; white-space: nowrap; border-bottom: 1px solid #ddd; }
td.long { white-space: normal; min-width: 32em; }
:host(.status) p {
  position: fixed; right: 20px; bottom: 12px; z-index: 100; max-width: min(760px, 60vw); padding: 10px 14px;
  background: #fff; border: 2px solid #0072b2; border-radius: 6px; box-shadow: 0 2px 10px #0004;
}
:host(.status) p.fault { border-color: #a33c00; }
:host(.outdated) p { padding: 10px 14px; background: #a11; color: #fff; }
"""


def with_lock(action: Callable[[], None]) -> None:
    """Panel hands over a click, and what was typed just before it, without the lock that a live plot needs."""
    if (page := pn.state.curdoc) and page.session_context:
        page.add_next_tick_callback(partial(action))  # Bokeh refuses one and the same callback twice
    else:
        action()


class Quiet:
    """While it is entered, widgets are changed by the program, and their watchers should do nothing."""

    is_on = False

    def watch(self, action: Callable[[], None], *widgets: pn.widgets.Widget) -> None:
        """Act whenever the user changes one of these."""

        def changed(_: object) -> None:
            if not self.is_on:
                with_lock(action)

        for widget in widgets:
            widget.param.watch(changed, "value")

    def __enter__(self) -> None:
        self.is_on = True

    def __exit__(self, *_: object) -> None:
        self.is_on = False


def select(label: str, options: Any, **more: Any) -> pn.widgets.Select:
    return pn.widgets.Select(**{"label": label, "options": options, "width": WIDTH, "margin": (3, 5)} | more)


def offer(
    widget: pn.widgets.Select | pn.widgets.RadioButtonGroup,
    options: Sequence[Any] | Mapping[str, Any],
    wanted: Any = None,
) -> Any:
    """Give a list other choices, and return the chosen one: `wanted`, or else the present one, or else the first."""
    values = list(options.values() if isinstance(options, Mapping) else options)
    chosen = next((each for each in (wanted, widget.value, *values) if each in values), None)
    widget.param.update(options=options, value=chosen)
    return chosen


def button(label: str, action: Callable[[], None], **more: Any) -> pn.widgets.Button:
    look = {"color": "primary", "variant": "outline", "width": WIDTH, "margin": (3, 5), "align": "end"}
    look |= {"align": "start"} if more.get("width") == FULL else {}
    return pn.widgets.Button(label=label, on_click=lambda _: with_lock(action), **look | more)


def heading(text: str) -> pn.pane.HTML:
    return pn.pane.HTML(f"<b>{text}</b>", margin=(10, 5, 0, 5), styles={"font-size": "15px"})


def html_pane(content: str = "", css_class: str = "text") -> pn.pane.HTML:
    return pn.pane.HTML(
        content, stylesheets=[_STYLE], css_classes=[css_class], sizing_mode="stretch_width", margin=(0, 10)
    )


def paragraph(text: str, *, fault: bool = False) -> str:
    """Backticks mark code in the report's sentences, and are dropped here."""
    shown = escape(text.replace("`", ""))
    return f'<p class="fault" role="alert">{shown}</p>' if fault else f"<p>{shown}</p>"
