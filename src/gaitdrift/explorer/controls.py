"""The widgets for settings and for choosing curves. Choices and limits come from the options' schemas."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn

from gaitdrift.errors import InputError
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.explorer.views import Selection
from gaitdrift.options.checking import check_options
from gaitdrift.options.documenting import schema_of
from gaitdrift.options.settings import Settings, nested
from gaitdrift.waveforms.chain import STAGES

WIDTH = 145
# Each option's label, and the step of its arrows.
_OPTIONS = {
    "outliers.method": ("Outliers", 0),
    "outliers.fill": ("Fill", 0),
    "outliers.threshold": ("Threshold", 0.1),
    "outliers.window": ("Outlier window", 1),
    "outliers.fill_value": ("Fill value", 1),
    "smoothing.method": ("Smoothing", 0),
    "smoothing.order": ("Order", 1),
    "smoothing.cutoff": ("Cutoff (of Nyquist)", 0.01),
    "smoothing.window": ("Smoothing window", 1),
    "smoothing.degree": ("Degree", 1),
    "curve_nodes": ("Nodes", 10),
    "synchronize.method": ("Synchronise by", 0),
    "synchronize.within": ("Within", 0),
    "synchronize.normalize": ("Normalise", 0),
    "synchronize.seam_percent": ("Seam (%)", 1),
    "alpha": ("Significance level", 0.01),
}


def select(label: str, options: Any, **more: Any) -> pn.widgets.Select:
    return pn.widgets.Select(**{"label": label, "options": options, "width": WIDTH, "margin": (3, 5)} | more)


def _widget(key: str, value: Any, prefix: str) -> pn.widgets.Widget:
    schema = schema_of(key)
    label, step = prefix + _OPTIONS[key][0], _OPTIONS[key][1]
    if "enum" in schema:
        return select(label, schema["enum"], value=value)
    kind = pn.widgets.IntInput if schema["type"] == "integer" else pn.widgets.FloatInput
    start = schema.get("minimum", schema.get("exclusiveMinimum"))
    return kind(label=label, value=value, step=step, start=start, placeholder="automatic", width=WIDTH, margin=(3, 5))


def _unused(values: dict[str, Any]) -> set[str]:
    """The options that the chosen methods ignore."""
    smoothing, aligning, normalize = (
        values[k] for k in ("smoothing.method", "synchronize.method", "synchronize.normalize")
    )
    cyclic = normalize == "cyclic" or (normalize == "auto" and aligning == "cross_correlation")
    used = {
        ("outliers.threshold", "outliers.window"): values["outliers.method"] != "none",
        ("outliers.fill_value",): values["outliers.fill"] == "constant",
        ("smoothing.order", "smoothing.cutoff"): smoothing == "butterworth",
        ("smoothing.window",): smoothing not in ("butterworth", "none"),
        ("smoothing.degree",): smoothing == "savitzky_golay",
        ("synchronize.within", "synchronize.normalize"): aligning != "none",
        ("synchronize.seam_percent",): aligning != "none" and cyclic,
    }
    return {key for keys, in_use in used.items() if not in_use for key in keys}


class Controls:
    """One choice of settings and of curves. `changed` is called once for each thing that the user does."""

    def __init__(self, source: CurveSet, changed: Callable[[], None], prefix: str = "") -> None:
        self._source, self._changed, self._busy = source, changed, False
        values = {key: source.settings.lookup(key) for key in _OPTIONS}
        self._widgets = {key: _widget(key, value, prefix) for key, value in values.items()}
        facts = source.curves.facts
        labels = {"subject": facts.subject.unique(), "condition": source.conditions, "trial": facts.trial.unique()}
        self._choices = {name: select(prefix + name.capitalize(), _with_all(each)) for name, each in labels.items()}
        self._choices["stage"] = select(f"{prefix}Stage", list(STAGES), value=STAGES[-1])
        for widget in (*self._widgets.values(), *self._choices.values()):
            widget.param.watch(self._on_change, "value")
        self._show_what_applies()
        self.settings_box = pn.FlexBox(*self._widgets.values())
        self.selection_box = pn.FlexBox(*self._choices.values())

    def _values(self) -> dict[str, Any]:
        return {key: widget.value for key, widget in self._widgets.items()}

    def _show_what_applies(self) -> None:
        unused = _unused(self._values())
        for key, widget in self._widgets.items():
            widget.visible = key not in unused

    def _set(self, values: dict[str, Any]) -> None:
        self._busy = True
        try:
            for key, value in values.items():
                self._widgets[key].value = value
        finally:
            self._busy = False
        self._show_what_applies()
        self._changed()

    def _on_change(self, event: Any) -> None:
        if not self._busy:
            # One method's threshold means nothing to another.
            new_method = event.obj is self._widgets["outliers.method"]
            self._set(dict.fromkeys(("outliers.threshold", "outliers.window")) if new_method else {})

    def take_settings_of(self, other: "Controls") -> None:
        self._set(other._values())

    def settings(self) -> Settings:
        """The dataset's settings with the widgets' values, checked as a study file's are."""
        values = {key: round(v, 12) if isinstance(v, float) else v for key, v in self._values().items()}
        shown = {key: value for key, value in values.items() if self._widgets[key].visible}
        options, problems = check_options(nested(shown))
        if problems:
            raise InputError(" ".join(problems))
        return self._source.settings.changed(options)

    def selection(self) -> Selection:
        return Selection(**{name: widget.value for name, widget in self._choices.items()})


def _with_all(labels: Sequence[str]) -> dict[str, str]:
    return {"(all)": ""} | {label: label for label in labels}
