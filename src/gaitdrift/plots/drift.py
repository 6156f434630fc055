"""Drift of the unloaded plate, and what removing it does."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.aerial.correction import first_vertical, unloaded_levels
from gaitdrift.aerial.recovery import estimates
from gaitdrift.plots.style import BLUE, GREEN, GREY, ORANGE, new_figure, plain
from gaitdrift.report.section import recording_label

_MOST_POINTS = 5000
_ESTIMATE_COLOURS = {"line": GREY, "stepwise": GREEN, "spline": BLUE}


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
        figure, ax = new_figure(size=(6, 1))
        ax.text(0.5, 0.5, "No recording has an unloaded phase, so no drift was removed.", ha="center")
        ax.set_axis_off()
        return figure
    figure, (course, aerial, contact) = new_figure(1, 3, size=(10, 3.3), width_ratios=(1.5, 1, 1))
    thinned = example.drift[:: example.sizes["time"] // _MOST_POINTS + 1]
    times_s = at / example.attrs["sampling_rate_hz"]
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


def known_drift_figure(known: Sequence[xr.Dataset], corrected: Sequence[xr.Dataset]) -> Figure:
    figure, axes = new_figure(len(known), 2, size=(10, 0.8 + 2.2 * len(known)), squeeze=False, sharex=True)
    for (course, error), truth, artifact in zip(axes, known, corrected, strict=True):
        times_s, known_n = truth.time.values, truth.drift.values
        found_n = estimates(*unloaded_levels(first_vertical(artifact)), known_n.size)
        for name, colour in _ESTIMATE_COLOURS.items():
            course.plot(times_s, found_n[name], color=colour, label=name)
            if name != "line":
                error.plot(times_s, found_n[name] - known_n, color=colour, linewidth=0.9)
        course.plot(times_s, known_n, "k--", label="known")
        course.set(title=plain(recording_label(artifact.attrs)), ylabel="Drift (N)")
        error.set(title="Found less known", ylabel="Error (N)")
    for ax in axes[-1]:
        ax.set_xlabel("Time (s)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure
