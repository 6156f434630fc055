"""Figures of cycles: curves, SPM tests, and a cohort's rates."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import feet_of, series_label
from gaitdrift.report.style import BLUE, GREY, ORANGE, Margins, new_figure, plain, say

_MOST_CHANGES = 16
_COLUMN = 115  # % of the cycle, from one variant to the next
_LEVELS = {
    "trial": "trial level",
    "cycle": "cycle level",
    "trial_means": "cycle means",
    "cycle_serial": "cycle level, serial",
}


def draw_curves(ax: Axes, percent: Array, curves: Array, most: int = 60, **style: object) -> None:
    """Many (cycle, node) curves at once; of more than `most`, a sample at odd steps, which has both feet."""
    step = math.ceil(len(curves) / most) | 1
    if len(shown := curves[::step]):
        ax.add_collection(LineCollection([np.column_stack([percent, curve]) for curve in shown], **style))  # type: ignore[arg-type]
        ax.autoscale_view()


def draw_spm(ax: Axes, percent: Array, t: Array, threshold: float, colour: str = BLUE) -> None:
    """A t curve, its two thresholds, and its significant regions shaded."""
    ax.plot(percent, t, color=colour)
    ax.hlines([-threshold, 0, threshold], percent[0], percent[-1], colors=GREY, linewidths=0.6, linestyles="--")
    for sign in (1, -1):
        if np.any(sign * t > threshold):
            ax.fill_between(
                percent, t, sign * threshold, where=sign * t > threshold, interpolate=True, color=colour, alpha=0.35
            )


def cycle_axis(artifact: xr.Dataset) -> str:
    return "Stance (%)" if "stance" in artifact.node.long_name else "Cycle (%)"


def trial_label(artifact: xr.Dataset, side: str = "") -> str:
    return plain(" ".join(filter(None, [artifact.attrs[f"condition{side}"], artifact.attrs[f"trial{side}"]])))


def _draw_variants(ax: Axes, tests: xr.Dataset, at: tuple[int, int], middle: float) -> None:
    """One comparison's t curves side by side, on one scale that keeps them within half a unit of `middle`."""
    t, thresholds = tests["t"].values[at], tests["threshold"].values[at]
    low, high = np.nanmin([np.nanmin(t), -np.nanmax(thresholds)]), np.nanmax([np.nanmax(t), np.nanmax(thresholds)])

    def points(percent: Array, values: Array) -> Array:
        return np.column_stack([percent, middle + 0.85 * ((values - low) / (high - low) - 0.5)])

    curves, lines, areas = [], [], []
    for column, (own, threshold) in enumerate(zip(t, thresholds, strict=True)):
        percent = tests["node"].values + _COLUMN * column
        curves.append(points(percent, own))
        lines += [points(percent[[0, -1]], np.full(2, each)) for each in (-threshold, 0, threshold)]
        within = points(percent, np.clip(own, -threshold, threshold))
        areas.append(np.vstack([curves[-1], within[::-1]])[np.isfinite(np.append(own, own[::-1]))])
    colours = [ORANGE if each == 1 else BLUE for each in tests["regions_changed"].values[at]]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.6, linestyles="--"), autolim=False)
    ax.add_collection(PolyCollection(areas, facecolors=colours, alpha=0.35, linewidths=0), autolim=False)
    ax.add_collection(LineCollection(curves, colors=colours), autolim=False)
    plate, side = feet_of(tests)[at[0]]
    pair = f"{trial_label(tests, '_b')} − {trial_label(tests, '_a')}"
    series = plain(series_label(plate, tests["component"].values[at[1]], side)).replace(", ", "\n", 1)
    ax.text(-6, middle, f"{pair}\n{series}\nt from {low:.1f} to {high:.1f}", ha="right", va="center", fontsize=8)


def changes_figure(subject: str, comparisons: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each comparison whose regions changed, and a column for each variant."""
    changed = [
        (tests, (plate, component))
        for tests in comparisons
        for plate, component in np.argwhere((tests.regions_changed.values == 1).any(axis=-1))
    ]
    shown, variants = changed[:_MOST_CHANGES], [name for tests, _ in changed[:1] for name in tests.variant.values]
    # All on one pair of axes, without ticks, which are most of matplotlib's time.
    figure, ax = new_figure(size=(10, 1.0 + len(shown)), margins=Margins(1.7, 0.1, 0.35, 0.55))
    ax.set_axis_off()
    more = f" The first {len(shown)} of {len(changed)}." if len(changed) > len(shown) else ""
    said = "Orange: the regions differ from those without detrending." if shown else "No comparison's regions changed."
    figure.suptitle(f"Subject {plain(subject)}. {said}{more}", fontsize=10, y=1 - 0.08 / (1 + len(shown)))
    for row, (tests, at) in enumerate(shown):
        _draw_variants(ax, tests, at, -row)
    for column, variant in enumerate(variants):
        ax.text(_COLUMN * column + 50, 0.52, variant, ha="center")
        axis = cycle_axis(shown[0][0]).removesuffix(" (%)").lower()
        ax.text(_COLUMN * column + 50, 0.48 - len(shown), f"0 to 100 % of {axis}", ha="center", va="top", fontsize=8)
    ax.set(xlim=(-3, max(_COLUMN * len(variants) - 12, 1)), ylim=(min(0.5 - len(shown), 0), 0.5))
    return figure


def _draw_rates(ax: Axes, rates: pd.DataFrame, labels: Sequence[str]) -> None:
    ax.set_yticks(range(len(rates)), labels)
    ax.set(xlim=(0, 100), ylim=(max(len(rates), 1) - 0.5, -0.5))
    positions, rates = np.flatnonzero(rates["n"] > 0), rates[rates["n"] > 0]
    if rates.empty:
        say(ax, "None tested")
        return
    percent = rates["percent"].to_numpy(float)
    reach = np.abs(rates[["ci_low", "ci_high"]].to_numpy(float).T - percent)
    ax.errorbar(percent, positions, xerr=reach, fmt="o", color=BLUE, capsize=2, clip_on=False, label="found")
    chance = rates["chance_percent"].to_numpy(float)
    ax.hlines(positions + 0.25, rates["chance_low"], rates["chance_high"], color=GREY, linewidth=3, alpha=0.35)
    ax.plot(
        chance, positions + 0.25, "|", color="k", clip_on=False, label="by chance, with the range of 95 % of shuffles"
    )


def summary_figure(prevalence: pd.DataFrame, table1: pd.DataFrame) -> Figure:
    """The cohort's rates with their Wilson intervals, each above the rate that shuffled cycles give."""
    rates = prevalence.query("group == 'all' and component == 'all' and level in @_LEVELS")
    figure, axes = new_figure(1, 3, size=(10, 1.5 + 0.42 * max(len(rates), 4)))
    labels = [_LEVELS[row.level] + ",\ndrift removed" * (row.variant == "aerial") for row in rates.itertuples()]
    _draw_rates(axes[0], rates, labels)
    axes[0].set(title="Significant trends", xlabel="Series (%)")
    for ax, result in zip(axes[1:], ("H0 rejection", "regional interpretation"), strict=True):
        rates = table1[(table1.group == "all") & (table1.across == "trials") & (table1.result == result)]
        _draw_rates(ax, rates, list(rates.variant))
        ax.set(title=f"Changed {result}", xlabel="Comparisons (%)")
    keys, names = axes[0].get_legend_handles_labels()
    figure.legend(keys[::-1], names[::-1], loc="outside upper left", ncols=2)
    return figure
