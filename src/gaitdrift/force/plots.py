"""Stances for quality control, the drift of the unloaded plate, and what removing it does."""

from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from gaitdrift.arrays import Array, Mask
from gaitdrift.cycles.plots import some_curves, trial_label
from gaitdrift.force.correction import unloaded_levels
from gaitdrift.report.section import recording_label
from gaitdrift.report.sketch import LEFT, Scale, Sketch, draw_axes, empty_figure, text_width
from gaitdrift.report.style import BLUE, GREY, ORANGE, new_figure, plain

_MOST_POINTS = 5000
# In points. A panel has its labels beside it.
_PANELS_WIDTH, _BESIDE, _ROW_HEIGHT, _PANEL_HEIGHT = 660, 54, 196, 140


def _before_and_after(ax: Axes, table: pd.DataFrame, name: str, unit: str, factor: float = 1.0) -> None:
    few = len(table) <= 30
    for shift, when, colour in ((-0.12, "before", ORANGE), (0.12, "after", BLUE)):
        means, sds = (factor * table[f"{name}_{when}{part}_{unit}"] for part in ("", "_sd"))
        places = np.arange(len(table)) + 1 + shift
        ax.errorbar(places, means, sds if few else None, fmt="o", markersize=4 if few else 2, color=colour, label=when)
    ax.set(xlabel="Row of the table" + " (mean ± SD)" * few, xlim=(0.4, len(table) + 0.6))
    ax.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=8)


def drift_figure(table: pd.DataFrame, example: xr.Dataset) -> Figure:
    """`example` is one plate's vertical series of a `drift` artifact."""
    at, levels_n = unloaded_levels(example)
    if not at.size:
        return empty_figure("No recording has an unloaded phase, so no drift was removed.")
    figure, (course, aerial, contact) = new_figure(1, 3, size=(10, 3.3), width_ratios=(1.5, 1, 1))
    thinned = example.drift[:: example.sizes["time"] // _MOST_POINTS + 1]
    times_s = float(example.time[0]) + at / example.attrs["sampling_rate_hz"]
    course.plot(thinned.time, thinned, color=GREY, label="drift")
    course.plot(times_s, levels_n, ".", color=ORANGE, label="before")
    course.plot(times_s, example.unloaded_after[np.isfinite(example.unloaded_before)], ".", color=BLUE, label="after")
    title = plain(f"{recording_label(example.attrs)}, plate {example.plate.item()}")
    course.set(title=title, xlabel="Time (s)", ylabel="Unloaded vertical force (N)")
    _before_and_after(aerial, table, "aerial", "n")
    aerial.set(title="Unloaded force", ylabel="Vertical force (N)")
    _before_and_after(contact, table, "contact", "s", 1000)
    contact.set(title="Contact time", ylabel="Time (ms)")
    figure.legend(*course.get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


@dataclass(frozen=True)
class _Shown:
    """What is drawn of one trial's stances on one plate."""

    colour: str
    percent: Array
    start_s: Array
    contact_s: Array
    flagged: Mask
    force_n: dict[str, Array]  # by component

    @classmethod
    def of(cls, trial: xr.Dataset, plate: str, colour: str) -> "_Shown":
        arrays = {name: each.values for name, each in trial.variables.items()}
        at = arrays["plate"].tolist().index(plate)
        start_s, end_s = arrays["time"][at, :, 0], arrays["time"][at, :, -1]
        force_n = dict(zip(arrays["component"], arrays["force"][at], strict=True))
        return cls(colour, arrays["node"], start_s, end_s - start_s, arrays["reason"][at] != "", force_n)


def _draw_contact_times(sketch: Sketch, trials: list[_Shown], width: float, bottom: float) -> None:
    x = Scale.around([each.start_s for each in trials], _BESIDE, width)
    y = Scale.around([each.contact_s for each in trials], bottom, _PANEL_HEIGHT)
    for each in trials:
        sketch.lines(x(each.start_s), y(each.contact_s), each.colour, 0.6)
        sketch.dots(x(each.start_s), y(each.contact_s), each.colour)
    for each in trials:
        sketch.crosses(x(each.start_s[each.flagged]), y(each.contact_s[each.flagged]))
    draw_axes(sketch, x, y, "Time (s)", "Contact time (s)")


def _draw_stances(sketch: Sketch, trials: list[_Shown], component: str, x: Scale, bottom: float) -> None:
    trials = [each for each in trials if component in each.force_n]
    sound_n = [some_curves(each.force_n[component][~each.flagged], 20) for each in trials]
    flagged_n = [some_curves(each.force_n[component][each.flagged]) for each in trials]
    y = Scale.around(sound_n + flagged_n, bottom, _PANEL_HEIGHT)
    for each, force_n in zip(trials, sound_n, strict=True):
        sketch.lines(x(each.percent), y(force_n), each.colour, 0.5)
    for each, force_n in zip(trials, flagged_n, strict=True):
        sketch.lines(x(each.percent), y(force_n), "k", 0.7)
    draw_axes(sketch, x, y, "Stance (%)", f"{component.capitalize()} force (N)")


def _draw_legend(sketch: Sketch, labels: list[str], colours: list[str], left: float) -> None:
    """Many trials share the height, in smaller letters."""
    spacing = min(13, (sketch.height - 30) / len(labels))
    for row, (label, colour) in enumerate(zip(labels, colours, strict=True)):
        height = sketch.height - 14 - spacing * row
        sketch.lines([left, left + 16], height, colour, min(3, spacing / 2))
        sketch.text(left + 22, height, label, LEFT, min(9, 0.9 * spacing))


def stances_figure(trials: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each plate, with contact times and each component's stances."""
    plates, components = (
        list(dict.fromkeys(label for trial in trials for label in trial.variables[name].values))
        for name in ("plate", "component")
    )
    labels = [trial_label(trial) for trial in trials]
    colours = [to_hex(each) for each in mpl.colormaps["viridis"](np.linspace(0.15, 0.9, len(trials)))]
    column = _PANELS_WIDTH / (1 + len(components))
    sketch = Sketch(_PANELS_WIDTH + 44 + max(map(text_width, labels)), 14 + _ROW_HEIGHT * len(plates))
    for row, plate in enumerate(plates, 1):
        own = zip(trials, colours, strict=True)
        shown = [_Shown.of(trial, plate, colour) for trial, colour in own if plate in trial.variables["plate"].values]
        bottom = sketch.height - _ROW_HEIGHT * row + 34
        sketch.text(_BESIDE, bottom + _PANEL_HEIGHT + 10, f"Subject {trials[0].subject}, plate {plate}", LEFT, 10)
        _draw_contact_times(sketch, shown, column - _BESIDE, bottom)
        for place, component in enumerate(components, 1):
            _draw_stances(sketch, shown, component, Scale(-5, 105, _BESIDE + column * place, column - _BESIDE), bottom)
    _draw_legend(sketch, labels, colours, _PANELS_WIDTH + 14)
    return sketch.figure()
