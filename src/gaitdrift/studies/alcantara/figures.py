"""Alcantara's Figure 1, in which drift lengthens contact time; and a known drift beside the one found."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.force.correction import first_vertical, unloaded_levels
from gaitdrift.report.section import recording_label
from gaitdrift.report.style import BLUE, GREEN, GREY, ORANGE, legend_below, new_figure, plain
from gaitdrift.studies.alcantara.example import THRESHOLD_N, Example
from gaitdrift.studies.alcantara.recovery import estimates

_AROUND_STEP_S = 0.19
_ESTIMATE_COLOURS = {"line": GREY, "stepwise": GREEN, "spline": BLUE}


def _one_step(ax: Axes, example: Example) -> None:
    """Of the steps with the paper's drift, the one that it lengthens by the median amount."""
    before_s, after_s = example.contact_before_s, example.contact_after_s
    longer_s = np.where(example.at_paper_drift, before_s - after_s, np.nan)
    step = np.nanargmin(np.abs(longer_s - np.nanmedian(longer_s)))
    middle, around = int(example.middles[step]), round(_AROUND_STEP_S * example.rate_hz)
    samples = np.arange(middle - around, middle + around)
    times_s, raw_n = samples / example.rate_hz, example.raw_n[samples]
    ax.plot(times_s, raw_n, color=ORANGE, label=f"{before_s[step]:.3f} s")
    ax.plot(times_s, raw_n - example.drift_n[samples], color=BLUE, label=f"{after_s[step]:.3f} s")
    ax.axhline(THRESHOLD_N, color="k", linestyle=":")
    ax.set(title="One step", xlabel="Time (s)", ylabel="Vertical force (N)")
    legend_below(ax, title="Contact time")


def figure1(example: Example) -> Figure:
    figure, axes = new_figure(2, 3, size=(10, 5.6))
    for ax in axes[0]:
        ax.remove()
    whole = figure.add_subplot(axes[1, 0].get_gridspec()[0, :])
    step, contact, aerial = axes[1]
    times_s = np.arange(example.raw_n.size) / example.rate_hz
    whole.plot(times_s, example.raw_n, color=ORANGE, linewidth=0.6, label="with drift")
    whole.plot([], [], color=BLUE, label="drift removed")
    whole.plot(times_s, example.drift_n, color=GREY, label="drift found")
    whole.axhline(THRESHOLD_N, color="k", linestyle=":", label=f"threshold, {THRESHOLD_N:g} N")
    whole.set(title="The drifting signal", xlabel="Time (s)", ylabel="Vertical force (N)", xlim=(0, times_s[-1]))
    figure.legend(*whole.get_legend_handles_labels(), loc="outside upper right", ncols=4)
    _one_step(step, example)
    flights = example.mid_flights
    for contact_s, force_n, colour in (
        (example.contact_before_s, example.raw_n, ORANGE),
        (example.contact_after_s, example.raw_n - example.drift_n, BLUE),
    ):
        contact.plot(example.middles / example.rate_hz, contact_s, ".", color=colour)
        aerial.plot(flights.middles / example.rate_hz, flights.means(force_n), ".", color=colour)
    contact.set(title="Each step that the threshold separates", xlabel="Time (s)", ylabel="Contact time (s)")
    aerial.set(title="Each flight", xlabel="Time (s)", ylabel="Mid-aerial force (N)")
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
