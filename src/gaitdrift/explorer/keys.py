"""Key presses anywhere on the page, except while the user types into a box."""

from collections.abc import Callable, Mapping
from typing import ClassVar

import param
from panel.reactive import ReactiveHTML

from gaitdrift.explorer.widgets import with_lock

_LISTEN = """
document.addEventListener("keydown", (event) => {
  const target = event.composedPath()[0], key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (event.ctrlKey || event.metaKey || event.altKey || !data.active) return;
  if (target.tagName === "INPUT" || target.tagName === "TEXTAREA") {
    if (key === "Enter" || key === "Escape") setTimeout(() => target.blur());
  } else if (data.wanted.includes(key)) {
    event.preventDefault();
    data.pressed = data.pressed + data.wanted.indexOf(key);
  }
}, true);
window.addEventListener("beforeunload", (event) => { if (data.unsaved) event.preventDefault(); });
"""


class Keys(ReactiveHTML):
    """Up to ten keys. It also makes the browser ask before it closes a page with `unsaved` changes."""

    active = param.Boolean(default=False)
    unsaved = param.Boolean(default=False)
    wanted = param.List()
    # A digit for each press so far. The page may send several presses as one change, and none must be lost.
    pressed = param.String(default="")
    _template = "<div id='keys'></div>"
    _scripts: ClassVar[dict[str, str]] = {"render": _LISTEN}

    def __init__(self, actions: Mapping[str, Callable[[], None]]) -> None:
        super().__init__(wanted=list(actions), height=0, width=0, margin=0)
        self._actions = list(actions.values())
        self.param.watch(self._act, "pressed")

    def _act(self, change: param.parameterized.Event) -> None:
        for digit in change.new[len(change.old) :]:
            with_lock(self._actions[int(digit)])
