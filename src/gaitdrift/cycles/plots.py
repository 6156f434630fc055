"""Figures of cycles: curves, SPM tests, and a cohort's rates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import feet_of, series_label
from gaitdrift.report.style import BLUE, GREY, ORANGE, new_figure, plain, say

_MOST_CURVES = 60
_MOST_CHANGES = 16
_LEVELS = {
    "trial": "trial level",
    "cycle": "cycle level",
    "trial_means": "cycle means",
    "cycle_serial": "cycle level, serial",
}


def draw_curves(ax: Axes, percent: Array, curves: Array, **style: object) -> None:
    """Many (cycle, node) curves at once; of very many, an even sample."""
    shown = curves[:: len(curves) // _MOST_CURVES + 1]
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


def changes_figure(subject: str, comparisons: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each comparison whose regions changed, and a column for each variant."""
    changed = [
        (tests, plate, component)
        for tests in comparisons
        for plate, component in np.argwhere((tests.regions_changed.values == 1).any(axis=-1))
    ]
    subject = plain(subject)
    if not changed:
        figure, ax = new_figure(size=(6, 1))
        ax.set_axis_off()
        ax.set_title(f"Subject {subject}: no comparison's regions changed.")
        return figure
    variants = list(comparisons[0].variant.values)
    shown = changed[:_MOST_CHANGES]
    # One pair of axes a row, with the variants laid along it: ticks and layout are most of matplotlib's time.
    figure, axes = new_figure(len(shown), 1, size=(10, 1.0 + 1.15 * len(shown)), squeeze=False, sharex=True)
    for ax, (tests, plate, component) in zip(axes[:, 0], shown, strict=True):
        for column in range(len(variants)):
            index = plate, component, column
            colour = ORANGE if tests.regions_changed.values[index] == 1 else BLUE
            draw_spm(ax, tests.node.values + 115 * column, tests.t.values[index], tests.threshold.values[index], colour)
        pair = f"{trial_label(tests, '_b')} − {trial_label(tests, '_a')}"
        name, side = feet_of(tests)[plate]
        label = f"{pair}\n{plain(series_label(name, tests.component.values[component], side))}\nt"
        ax.set_ylabel(label, rotation=0, ha="right", va="center")
        ax.tick_params(bottom=ax is axes[-1, 0])
        ax.spines["bottom"].set_visible(False)
    ticks = [115 * column + percent for column in range(len(variants)) for percent in (0, 50, 100)]
    axes[-1, 0].set(
        xlim=(-3, ticks[-1] + 3), xlabel=cycle_axis(tests), xticks=ticks, xticklabels=[0, 50, 100] * len(variants)
    )
    for column, variant in enumerate(variants):
        axes[0, 0].text(
            115 * column + 50, 1.05, variant, ha="center", weight="bold", transform=axes[0, 0].get_xaxis_transform()
        )
    more = f" The first {len(shown)} of {len(changed)}." * (len(changed) > len(shown))
    figure.suptitle(f"Subject {subject}. Orange: the regions differ from those without detrending.{more}", fontsize=10)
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
