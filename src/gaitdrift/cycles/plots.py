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
from gaitdrift.report.letters import widest_in
from gaitdrift.report.style import BLUE, GREY, ORANGE, empty_figure, fixed_figure, new_figure, plain, say

_MOST_CHANGES = 16
_COLUMN = 120  # from one variant's curve to the next, in percent of the cycle
_LEVELS = {
    "trial": "trial level",
    "cycle": "cycle level",
    "trial_means": "cycle means",
    "cycle_serial": "cycle level, serial",
}


def some_curves(curves: Array, most: int = 60) -> Array:
    """Of more than `most`, a sample at odd steps, which has both feet."""
    return curves[:: math.ceil(len(curves) / most) | 1]


def draw_curves(ax: Axes, percent: Array, curves: Array, **style: object) -> None:
    """Many (cycle, node) curves at once."""
    if len(shown := some_curves(curves)):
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
    return "Stance (%)" if "stance" in artifact.variables["node"].attrs["long_name"] else "Cycle (%)"


def trial_label(artifact: xr.Dataset, side: str = "") -> str:
    return " ".join(filter(None, [artifact.attrs[f"condition{side}"], artifact.attrs[f"trial{side}"]]))


def _t_range(tests: xr.Dataset, at: tuple[int, int]) -> tuple[float, float]:
    """The range that holds one comparison's t curves and thresholds, under every variant."""
    t, thresholds = (tests.variables[name].values[at] for name in ("t", "threshold"))
    values = np.concatenate([t.ravel(), thresholds, -thresholds])
    values = values[np.isfinite(values)]
    return values.min(), values.max()


def _row_label(tests: xr.Dataset, at: tuple[int, int]) -> str:
    low, high = _t_range(tests, at)
    plate, side = feet_of(tests)[at[0]]
    pair = f"{trial_label(tests, '_b')} − {trial_label(tests, '_a')}"
    series = series_label(plate, tests.variables["component"].values[at[1]], side).replace(", ", "\n", 1)
    return f"{pair}\n{series}\n" + f"t from {low:.1f} to {high:.1f}".replace("-", "−")


def _draw_variants(ax: Axes, tests: xr.Dataset, at: tuple[int, int], row: int) -> None:
    """Draw one comparison's t curves side by side, on one scale, around the height `-row`."""
    t, thresholds, changed = (tests.variables[name].values[at] for name in ("t", "threshold", "regions_changed"))
    levels, (low, high) = np.outer(thresholds, [-1, 0, 1]), _t_range(tests, at)
    t, levels = (0.85 * ((each - low) / (high - low) - 0.5) - row for each in (t, levels))
    x = _COLUMN * np.arange(len(t))[:, None] + tests.variables["node"].values
    colours = [ORANGE if each == 1 else BLUE for each in changed]
    curves, within = (np.stack([x, y], axis=-1) for y in (t, np.clip(t, levels[:, :1], levels[:, 2:])))
    regions = [each[np.isfinite(each[:, 1])] for each in np.hstack([curves, within[:, ::-1]])]
    dashed = [[(own[0], y), (own[-1], y)] for own, heights in zip(x, levels, strict=True) for y in heights]
    ax.add_collection(LineCollection(dashed, colors=GREY, linewidths=0.6, linestyles="--"), autolim=False)
    ax.add_collection(PolyCollection(regions, facecolors=colours, alpha=0.35, linewidths=0), autolim=False)
    ax.add_collection(LineCollection(list(curves), colors=colours), autolim=False)


def changes_figure(subject: str, comparisons: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each comparison whose regions changed, and a column for each variant."""
    changed = [
        (tests, (plate, component))
        for tests in comparisons
        for plate, component in np.argwhere((tests.variables["regions_changed"].values == 1).any(axis=-1))
    ]
    if not changed:
        return empty_figure(f"Subject {subject}. No comparison's regions changed.")
    shown, variants = changed[:_MOST_CHANGES], changed[0][0].variant.values
    labels = [_row_label(tests, at) for tests, at in shown]
    # All the curves share one Axes, because eighty of them would take seconds to draw.
    margins = (0.2 + widest_in(labels, 8), 0.65, 0.2, 0.6)
    figure, [[ax]] = fixed_figure(1, 1, panel=(8.2, len(shown)), margins=margins)
    for row, (tests, at) in enumerate(shown):
        _draw_variants(ax, tests, at, row)
    starts = _COLUMN * np.arange(len(variants))
    for start, variant in zip(starts, variants, strict=True):
        ax.text(start + 50, 0.55, variant, ha="center")
    ax.set_xticks(np.add.outer(starts, [0, 50, 100]).ravel(), ["0", "50", "100"] * len(variants), fontsize=8)
    ax.set_yticks(-np.arange(len(shown)), map(plain, labels), fontsize=8)
    ax.set(xlim=(-3, starts[-1] + 103), ylim=(0.5 - len(shown), 0.5), xlabel=cycle_axis(shown[0][0]))
    ax.tick_params(left=False)
    ax.spines["left"].set_visible(False)
    more = f" The first {len(shown)} of {len(changed)}." if len(changed) > len(shown) else ""
    title = f"Subject {subject}. Orange: the regions differ from those without detrending.{more}"
    figure.suptitle(plain(title), x=0.01, y=1 - 0.1 / figure.get_figheight(), ha="left", fontsize=10)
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
