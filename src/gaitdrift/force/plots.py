"""Stances for quality control, the drift of the unloaded plate, and what removing it does."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.cycles.plots import draw_curves, trial_label
from gaitdrift.force.correction import unloaded_levels
from gaitdrift.report.section import recording_label
from gaitdrift.report.style import BLUE, GREY, ORANGE, Margins, new_figure, plain

_MOST_POINTS = 5000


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


def stances_figure(trials: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each plate, with contact times and each component's stances."""
    plates = list(dict.fromkeys(plate for trial in trials for plate in trial.plate.values))
    components = list(dict.fromkeys(name for trial in trials for name in trial.component.values))
    size, margins = (10, 0.6 + 2.3 * len(plates)), Margins(0.7, 1.2, 0.6, 0.3)
    figure, axes = new_figure(len(plates), 1 + len(components), size=size, margins=margins, squeeze=False)
    colours = mpl.colormaps["viridis"](np.linspace(0.15, 0.9, len(trials)))
    for trial, colour in zip(trials, colours, strict=True):
        for index, plate in enumerate(trial.plate.values):
            row, times_s, flagged = (
                axes[plates.index(plate)],
                trial.time.values[index],
                trial.reason.values[index] != "",
            )
            start_s, contact_s = times_s[:, 0], times_s[:, -1] - times_s[:, 0]
            row[0].plot(
                start_s, contact_s, ".-", color=colour, linewidth=0.6, label=None if index else trial_label(trial)
            )
            row[0].plot(start_s[flagged], contact_s[flagged], "kx")
            for name, force_n in zip(trial.component.values, trial.force.values[index], strict=True):
                ax = row[1 + components.index(name)]
                draw_curves(ax, trial.node.values, force_n[~flagged], 20, color=colour, linewidth=0.5)
                draw_curves(ax, trial.node.values, force_n[flagged], color="k", linewidth=0.7, zorder=3)
    for plate, row in zip(plates, axes, strict=True):
        title = f"Subject {plain(trials[0].subject)}, plate {plain(plate)}"
        row[0].set(title=title, xlabel="Time (s)", ylabel="Contact time (s)")
        for name, ax in zip(components, row[1:], strict=True):
            ax.set(xlabel="Stance (%)", ylabel=f"{name.capitalize()} force (N)", xticks=[0, 50, 100])
    for ax in axes.flat:
        ax.locator_params(axis="y", nbins=4)
    figure.legend(loc="upper right")
    return figure
