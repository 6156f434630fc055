"""The widgets for settings and for choosing curves. Choices and limits come from the options' schemas."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import panel as pn

from gaitdrift.errors import InputError
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.explorer.views import Selection
from gaitdrift.explorer.widgets import WIDTH, Quiet, select
from gaitdrift.options.checking import check_options
from gaitdrift.options.documenting import schema_of
from gaitdrift.options.settings import Settings, nested
from gaitdrift.waveforms.chain import STAGES

Say = Callable[[str, bool], None]  # shows a message, and is told whether it is a fault
_OPTIONS = {
    "outliers.method": "Outliers",
    "outliers.fill": "Fill",
    "outliers.threshold": "Threshold",
    "outliers.window": "Outlier window",
    "outliers.fill_value": "Fill value",
    "smoothing.method": "Smoothing",
    "smoothing.order": "Order",
    "smoothing.cutoff": "Cutoff (of Nyquist)",
    "smoothing.window": "Smoothing window",
    "smoothing.degree": "Degree",
    "curve_nodes": "Nodes",
    "synchronize.method": "Synchronise by",
    "synchronize.within": "Within",
    "synchronize.normalize": "Normalise",
    "synchronize.seam_percent": "Seam (%)",
    "alpha": "Significance level",
}


def _widget(key: str, value: Any, prefix: str) -> pn.widgets.Widget:
    schema = schema_of(key)
    label = prefix + _OPTIONS[key]
    if "enum" in schema:
        return select(label, schema["enum"], value=value)
    # A box for numbers would turn what it cannot read into NaN, and correct a value beyond its limits in silence.
    hint = "automatic" if _may_be_empty(key) else ""
    return pn.widgets.TextInput(label=label, value=_as_text(value), placeholder=hint, width=WIDTH, margin=(3, 5))


def _may_be_empty(key: str) -> bool:
    return not check_options(nested({key: None}))[1]


def _as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.12g}"


def _checked(key: str, typed: str, label: str) -> Any:
    """What was typed into a box, as the option's value."""
    if not typed.strip():
        if not _may_be_empty(key):
            raise InputError(f"{label} cannot be empty.")
        return None
    try:
        number = float(typed.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f'{label} must be a number, and "{typed}" is none.')
    value = int(number) if number.is_integer() else number
    if problems := check_options(nested({key: value}))[1]:
        raise InputError(" ".join(problems).replace(key, label))
    return value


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

    def __init__(self, source: CurveSet, changed: Callable[[], None], say: Say, prefix: str = "") -> None:
        self._source, self._changed, self._say, self._quiet = source, changed, say, Quiet()
        self._values = {key: source.settings.lookup(key) for key in _OPTIONS}  # the last valid ones
        self._widgets = {key: _widget(key, value, prefix) for key, value in self._values.items()}
        facts = source.curves.facts
        labels = {"subject": facts.subject.unique(), "condition": source.conditions, "trial": facts.trial.unique()}
        self._choices = {name: select(prefix + name.capitalize(), _with_all(each)) for name, each in labels.items()}
        self._choices["stage"] = select(f"{prefix}Stage", list(STAGES), value=STAGES[-1])
        for key, widget in self._widgets.items():
            self._quiet.watch(partial(self._take, key), widget)
        self._quiet.watch(changed, *self._choices.values())
        self.settings_box = pn.FlexBox(*self._widgets.values())
        self.selection_box = pn.FlexBox(*self._choices.values())

    def offer_only(self, choices: Collection[str], *, has_tests: bool) -> None:
        """Hide whatever would change nothing in the open tab."""
        unused = _unused(self._values) | (set() if has_tests else {"alpha"})
        for key, widget in self._widgets.items():
            widget.visible = key not in unused
        for name, widget in self._choices.items():
            widget.visible = name in choices

    def _set(self, values: dict[str, Any]) -> None:
        self._values |= values
        with self._quiet:
            for key, value in values.items():
                self._widgets[key].value = _as_text(value)

    def _take(self, key: str) -> None:
        widget = self._widgets[key]
        try:
            value = (
                widget.value if isinstance(widget, pn.widgets.Select) else _checked(key, widget.value, _OPTIONS[key])
            )
        except InputError as error:
            self._set({key: self._values[key]})
            self._say(f"{error} It stays {widget.value or 'automatic'}.", True)
            return
        # One method's threshold means nothing to another.
        reset = dict.fromkeys(("outliers.threshold", "outliers.window")) if key == "outliers.method" else {}
        self._set({key: value} | reset)
        self._changed()

    def take_settings_of(self, other: "Controls") -> None:
        self._set(other._values)
        self._changed()

    def settings(self) -> Settings:
        """The dataset's settings with the widgets' values, checked as a study file's are."""
        unused = _unused(self._values)
        options, problems = check_options(nested({key: own for key, own in self._values.items() if key not in unused}))
        if problems:
            raise InputError(" ".join(problems))
        return self._source.settings.changed(options)

    def selection(self) -> Selection:
        return Selection(**{name: widget.value for name, widget in self._choices.items() if widget.visible})


def _with_all(labels: Sequence[str]) -> dict[str, str]:
    return {"(all)": ""} | {label: label for label in labels}
