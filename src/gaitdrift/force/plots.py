"""Stances for quality control, the drift of the unloaded plate, and what removing it does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gaitdrift.arrays import Array, Mask
from gaitdrift.cycles.plots import some_curves, trial_label
from gaitdrift.force.correction import unloaded_levels
from gaitdrift.report.letters import widest_in
from gaitdrift.report.section import recording_label
from gaitdrift.report.style import BLUE, GREY, ORANGE, empty_figure, fixed_figure, new_figure, plain

_MOST_POINTS = 5000
_TRIALS_BESIDE_A_ROW = 14  # in one column of the legend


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


def _draw_contact_times(ax: Axes, trials: list[_Shown]) -> None:
    for each in trials:
        ax.plot(each.start_s, each.contact_s, "o-", color=each.colour, linewidth=0.6, markersize=4, markeredgewidth=0)
    flagged = np.hstack([np.array([each.start_s, each.contact_s])[:, each.flagged] for each in trials])
    ax.plot(*flagged, "kx")
    ax.set(xlabel="Time (s)", ylabel="Contact time (s)")
    ax.locator_params(nbins=4)


def _draw_stances(ax: Axes, trials: list[_Shown], component: str) -> None:
    """A sample of each trial's accepted stances in its colour, and the flagged ones over them in black."""
    sound, colours, flagged = [], [], []
    for each in (each for each in trials if component in each.force_n):
        curves = np.stack(np.broadcast_arrays(each.percent, each.force_n[component]), axis=-1)
        sound += list(sample := some_curves(curves[~each.flagged], 20))
        colours += [each.colour] * len(sample)
        flagged += list(some_curves(curves[each.flagged]))
    ax.add_collection(LineCollection(sound, colors=colours, linewidths=0.5))
    ax.add_collection(LineCollection(flagged, colors="k", linewidths=0.7))
    ax.autoscale_view()
    ax.set(xlabel="Stance (%)", ylabel=f"{component.capitalize()} force (N)", xlim=(-5, 105), xticks=[0, 50, 100])
    ax.locator_params(axis="y", nbins=5)


def stances_figure(trials: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each plate, with contact times and each component's stances."""
    plates, components = (
        list(dict.fromkeys(label for trial in trials for label in trial.variables[name].values))
        for name in ("plate", "component")
    )
    labels = [trial_label(trial) for trial in trials]
    colours = [to_hex(each) for each in mpl.colormaps["viridis"](np.linspace(0.15, 0.9, len(trials)))]
    legend_columns = math.ceil(len(trials) / (_TRIALS_BESIDE_A_ROW * len(plates)))
    margins = (0.8, 0.65, 0.25 + legend_columns * (0.45 + widest_in(labels, 9)), 0.3)
    panel = (9.2 / (1 + len(components)) - 0.8, 1.95)
    figure, axes = fixed_figure(len(plates), 1 + len(components), panel=panel, margins=margins, gaps=(0.8, 0.8))
    for (times, *forces), plate in zip(axes, plates, strict=True):
        own = zip(trials, colours, strict=True)
        shown = [_Shown.of(trial, plate, colour) for trial, colour in own if plate in trial.variables["plate"].values]
        times.set_title(plain(f"Subject {trials[0].subject}, plate {plate}"), y=1)
        _draw_contact_times(times, shown)
        for ax, component in zip(forces, components, strict=True):
            _draw_stances(ax, shown, component)
    keys = [Line2D([], [], color=colour, linewidth=3) for colour in colours]
    spacing: dict[str, Any] = {"handlelength": 1.5, "columnspacing": 1, "labelspacing": 0.4}
    figure.legend(keys, map(plain, labels), loc="upper right", ncols=legend_columns, **spacing)
    return figure
