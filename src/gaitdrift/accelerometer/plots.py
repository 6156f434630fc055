"""Steps from an accelerometer: quality control, and found contacts against true ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.steps import of_one_gait
from gaitdrift.accelerometer.variability import series_of
from gaitdrift.report.section import recording_label
from gaitdrift.report.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, legend_below, new_figure, plain, say

_GAIT_COLOURS = {"running": GREEN, "walking": PURPLE}
_SIDE_COLOURS = {"left": BLUE, "right": ORANGE, "": GREY}
_OVERVIEW_POINTS = 1500
_CLOSE_UP_S = 3.0


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def legend_above(ax: Axes) -> None:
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
    legend_above(ax)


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
    legend_above(ax)


def draw_series(ax: Axes, steps: pd.DataFrame, name: str) -> None:
    for side, rows in series_of(steps, name).groupby("side"):
        colour, label = _SIDE_COLOURS[side], side or "no side"
        ax.plot(rows.initial_contact, rows[name], ".", color=colour, label=label, markersize=2.5, rasterized=True)
    ax.set(ylabel=f"{_words(name)} ({UNITS[name]})")


def fluctuation_curves(variability: xr.Dataset, gait: str) -> Iterator[xr.Dataset]:
    """Each series of a gait that has an exponent, with its own points."""
    for index in np.flatnonzero((variability.gait.values == gait) & np.isfinite(variability.alpha.values)):
        yield variability.isel(series=index, point=variability.curve_series.values == index)


def draw_fluctuation(ax: Axes, curve: xr.Dataset, label: str, colour: str, *, shuffled: bool = False) -> None:
    prefix = "shuffled_" if shuffled else ""
    x, y = np.log10(curve.box_size.values), np.log10(curve[f"{prefix}fluctuation"].values)
    alpha = float(curve[f"{prefix}alpha"])
    face = "none" if shuffled else colour
    ax.plot(x, y, "o", color=colour, markerfacecolor=face, markersize=3, label=f"{label}, α = {alpha:.2f}")
    ax.plot(x, y.mean() + alpha * (x - x.mean()), color=colour, linewidth=0.7)
    ax.set(xlabel="log₁₀ n", ylabel="log₁₀ F(n)")
    legend_below(ax, handletextpad=0.1)


def draw_fluctuations(ax: Axes, variability: xr.Dataset, gait: str) -> None:
    curves = list(fluctuation_curves(variability, gait))
    for curve, colour in zip(curves, COLOURS, strict=False):
        draw_fluctuation(ax, curve, _words(curve.parameter.item()), colour)
    if curves:
        ax.set(title=f"DFA, {gait}")
    else:
        say(ax, "No DFA exponent")


def steps_figure(signal: xr.Dataset, steps: pd.DataFrame, variability: xr.Dataset, gait: str) -> Figure:
    """One recording: its bouts, a close-up of contacts, its step times and its fluctuation functions."""
    figure, ((overview, close_up), (series, scaling)) = new_figure(2, 2, size=(11, 5.6), width_ratios=(3, 2))
    vertical, chosen = signal.levelled.sel(axis="vertical"), of_one_gait(steps, gait)
    _overview(overview, vertical, steps)
    overview.set_title(plain(recording_label(signal.attrs)))
    if chosen.empty:
        for ax in (close_up, series, scaling):
            say(ax, "No steps" if steps.empty else f"No {gait}")
        return figure
    _close_up(close_up, vertical, chosen)
    draw_series(series, chosen, "step_time")
    series.set(title=f"Steps, {chosen.gait.iloc[0]}", xlabel="Time (s)", xlim=overview.get_xlim())
    legend_above(series)
    draw_fluctuations(scaling, variability, chosen.gait.iloc[0])
    return figure


def errors_figure(errors: pd.DataFrame) -> Figure:
    """For running: both events' errors, and the contact and step times beside the true ones."""
    figure, (events, contact, step) = new_figure(1, 3, size=(10, 3.4))
    for detector, colour in (("published", ORANGE), ("auto", BLUE)):
        rows = errors[(errors.detector == detector) & (errors.gait == "running")]
        points = [(events, rows.initial_contact_error_ms, rows.final_contact_error_ms)]
        for ax, name in ((contact, "contact_time_s"), (step, "step_time_s")):
            points.append((ax, 1000 * rows[f"true_{name}"], 1000 * rows[name]))
        for ax, x, y in points:
            ax.plot(x, y, ".", color=colour, markersize=3, alpha=0.5, label=detector)
    events.plot(0, 0, "k+", markersize=12)
    events.set(title="Error of running contacts", xlabel="Initial contact (ms)", ylabel="Final contact (ms)")
    legend_below(events, markerscale=3)
    for ax, title in ((contact, "Contact time"), (step, "Step time")):
        ax.axline((ax.get_xlim()[0],) * 2, slope=1, color="k", linestyle="--", linewidth=0.8)
        ax.set(title=title, xlabel="True (ms)", ylabel="Found (ms)")
    return figure
