"""Steps from an accelerometer: quality control, and the three figures of Williams et al."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.steps import of_one_gait
from gaitdrift.accelerometer.variability import series_of
from gaitdrift.plots.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, new_figure, plain
from gaitdrift.report.section import recording_label

_GAIT_COLOURS = {"running": GREEN, "walking": PURPLE}
_SIDE_COLOURS = {"left": BLUE, "right": ORANGE, "": GREY}
_OVERVIEW_POINTS = 1500
_CLOSE_UP_S = 3.0


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _say(ax: Axes, words: str) -> None:
    ax.text(0.5, 0.5, words, ha="center", color=GREY, transform=ax.transAxes)
    ax.set_axis_off()


def _legend_above(ax: Axes) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, borderpad=0, columnspacing=1, handletextpad=0.4)


def _overview(ax: Axes, vertical: xr.DataArray, steps: pd.DataFrame) -> None:
    """The signal's envelope, since hours of samples would make a slow figure."""
    starts = np.arange(0, vertical.size, max(vertical.size // _OVERVIEW_POINTS, 1))
    low, high = (extreme.reduceat(vertical.values, starts) for extreme in (np.fmin, np.fmax))
    ax.fill_between(vertical.time.values[starts], low, high, color=GREY, linewidth=0.5)
    for gait, rows in steps.groupby("gait"):
        spans = rows.groupby("bout").initial_contact.agg(["min", np.ptp]).to_numpy()
        colour = (_GAIT_COLOURS[gait], 0.25)
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), label=gait, facecolor=colour)
    ax.set(xlabel="Time (s)", ylabel="Upward (g)")
    _legend_above(ax)


def _close_up(ax: Axes, vertical: xr.DataArray, steps: pd.DataFrame) -> None:
    longest = steps[steps.bout == steps.bout.mode()[0]]
    start_s = max(longest.initial_contact.median() - _CLOSE_UP_S / 2, 0)
    shown = vertical.sel(time=slice(start_s, start_s + _CLOSE_UP_S))
    ax.plot(shown.time, shown, color="k", linewidth=0.8)
    near = longest[longest.initial_contact.between(start_s - 2, start_s + _CLOSE_UP_S)]
    height = ax.get_xaxis_transform()
    ax.vlines(near.initial_contact, 0, 1, BLUE, "-", label="initial contact", transform=height, linewidth=0.8)
    ax.vlines(near.final_contact.dropna(), 0, 1, RED, "--", label="final contact", transform=height, linewidth=0.8)
    ax.set(title="Contacts", xlabel="Time (s)", ylabel="Upward (g)", xlim=(start_s, start_s + _CLOSE_UP_S))
    _legend_above(ax)


def _series(ax: Axes, steps: pd.DataFrame, name: str) -> None:
    for side, rows in series_of(steps, name).groupby("side"):
        colour, label = _SIDE_COLOURS[side], side or "no side"
        ax.plot(rows.initial_contact, rows[name], ".", color=colour, label=label, markersize=2.5, rasterized=True)
    ax.set(ylabel=f"{_words(name)} ({UNITS[name]})")


def _curves(variability: xr.Dataset, gait: str) -> Iterator[xr.Dataset]:
    """Each series of a gait that has an exponent, with its own points."""
    for index in np.flatnonzero((variability.gait.values == gait) & np.isfinite(variability.alpha.values)):
        yield variability.isel(series=index, point=variability.curve_series.values == index)


def _fluctuation(ax: Axes, curve: xr.Dataset, label: str, colour: str, *, shuffled: bool = False) -> None:
    prefix = "shuffled_" if shuffled else ""
    x, y = np.log10(curve.box_size.values), np.log10(curve[f"{prefix}fluctuation"].values)
    alpha = float(curve[f"{prefix}alpha"])
    face = "none" if shuffled else colour
    ax.plot(x, y, "o", color=colour, markerfacecolor=face, markersize=3, label=f"{label}, α = {alpha:.2f}")
    ax.plot(x, y.mean() + alpha * (x - x.mean()), color=colour, linewidth=0.7)
    ax.set(xlabel="log₁₀ n", ylabel="log₁₀ F(n)")
    ax.legend(loc="upper left", fontsize=8, handletextpad=0.1)


def _all_fluctuations(ax: Axes, variability: xr.Dataset, gait: str) -> None:
    curves = list(_curves(variability, gait))
    for curve, colour in zip(curves, COLOURS, strict=False):
        _fluctuation(ax, curve, _words(curve.parameter.item()), colour)
    if curves:
        low, high = ax.get_ylim()
        ax.set(title=f"DFA, {gait}", ylim=(low, high + 0.08 * len(curves) * (high - low)))  # room for the legend
    else:
        _say(ax, "No DFA exponent")


def steps_figure(signal: xr.Dataset, steps: pd.DataFrame, variability: xr.Dataset, gait: str) -> Figure:
    """One recording: its bouts, a close-up of contacts, its step times and its fluctuation functions."""
    figure, ((overview, close_up), (series, scaling)) = new_figure(2, 2, size=(11, 5.6), width_ratios=(3, 2))
    vertical, chosen = signal.levelled.sel(axis="vertical"), of_one_gait(steps, gait)
    _overview(overview, vertical, steps)
    overview.set_title(plain(recording_label(signal.attrs)))
    if chosen.empty:
        for ax in (close_up, series, scaling):
            _say(ax, "No steps" if steps.empty else f"No {gait}")
        return figure
    _close_up(close_up, vertical, chosen)
    _series(series, chosen, "step_time")
    series.set(title=f"Steps, {chosen.gait.iloc[0]}", xlabel="Time (s)", xlim=overview.get_xlim())
    _legend_above(series)
    _all_fluctuations(scaling, variability, chosen.gait.iloc[0])
    return figure


def series_figure(steps: pd.DataFrame) -> Figure:
    """Figure 1: each variable, step by step."""
    names = [name for name in UNITS if steps[name].count()] or ["step_time"]
    figure, axes = new_figure(len(names), size=(9, 0.6 + 1.6 * len(names)), sharex=True, squeeze=False)
    for ax, name in zip(axes[:, 0], names, strict=True):
        _series(ax, steps, name)
    _legend_above(axes[0, 0])
    axes[-1, 0].set_xlabel("Time (s)")
    return figure


def fluctuation_figure(variability: xr.Dataset, gait: str) -> Figure:
    """Figure 2: each variable's fluctuation function."""
    figure, ax = new_figure(size=(5.5, 4))
    _all_fluctuations(ax, variability, gait)
    return figure


def shuffled_figure(variability: xr.Dataset, gait: str) -> Figure:
    """Figure 3: contact time, in order and shuffled."""
    figure, ax = new_figure(size=(5.5, 4))
    for curve in _curves(variability, gait):
        if curve.parameter == "contact_time":
            _fluctuation(ax, curve, "Contact time", BLUE)
            _fluctuation(ax, curve, "Shuffled", GREY, shuffled=True)
    return figure
