"""Figures of cycles: curves, SPM tests, and a cohort's rates."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import feet_of, series_label
from gaitdrift.report.sketch import LEFT, RIGHT, Scale, Sketch, text_width
from gaitdrift.report.style import BLUE, GREY, ORANGE, new_figure, say

_MOST_CHANGES = 16
_LABELS, _ROW = 125, 72  # in points: the width of the labels, and the height of a comparison
_FILLED = 0.87  # of a variant's column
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


def _draw_variants(sketch: Sketch, tests: xr.Dataset, at: tuple[int, int], bottom: float) -> None:
    """One comparison's t curves side by side, on one scale."""
    t, thresholds, changed = (tests.variables[name].values[at] for name in ("t", "threshold", "regions_changed"))
    low, high = np.nanmin([np.nanmin(t), -np.nanmax(thresholds)]), np.nanmax([np.nanmax(t), np.nanmax(thresholds)])
    y, width = Scale(low, high, bottom + 0.075 * _ROW, 0.85 * _ROW), (sketch.width - _LABELS) / len(t)
    for column, (own, threshold) in enumerate(zip(t, thresholds, strict=True)):
        x = _LABELS + width * (column + _FILLED * tests.variables["node"].values / 100)
        colour, within = ORANGE if changed[column] == 1 else BLUE, np.clip(own, -threshold, threshold)
        sketch.lines(x[[0, -1]], y([[-threshold], [0], [threshold]]), GREY, 0.6, "--")
        sketch.area(np.append(x, x[::-1]), y(np.append(own, within[::-1])), colour, 0.35)
        sketch.lines(x, y(own), colour)
    plate, side = feet_of(tests)[at[0]]
    pair = f"{trial_label(tests, '_b')} − {trial_label(tests, '_a')}"
    series = series_label(plate, tests.variables["component"].values[at[1]], side).replace(", ", "\n", 1)
    sketch.text(_LABELS - 8, bottom + _ROW / 2, f"{pair}\n{series}\nt from {low:.1f} to {high:.1f}", RIGHT, 8)


def changes_figure(subject: str, comparisons: Sequence[xr.Dataset]) -> Figure:
    """One subject: a row for each comparison whose regions changed, and a column for each variant."""
    changed = [
        (tests, (plate, component))
        for tests in comparisons
        for plate, component in np.argwhere((tests.variables["regions_changed"].values == 1).any(axis=-1))
    ]
    shown, variants = changed[:_MOST_CHANGES], [name for tests, _ in changed[:1] for name in tests.variant.values]
    sketch = Sketch(720, _ROW * (1 + len(shown)))
    top = sketch.height - 42
    for row, (tests, at) in enumerate(shown, 1):
        _draw_variants(sketch, tests, at, top - _ROW * row)
    for column, variant in enumerate(variants):
        middle = _LABELS + (sketch.width - _LABELS) * (column + _FILLED / 2) / len(variants)
        sketch.text(middle, top + 6, variant)
        sketch.text(middle, 23, f"0 to 100 % of {cycle_axis(shown[0][0]).removesuffix(' (%)').lower()}", size=8)
    more = f" The first {len(shown)} of {len(changed)}." if len(changed) > len(shown) else ""
    said = "Orange: the regions differ from those without detrending." if shown else "No comparison's regions changed."
    named = f"Subject {subject}."
    sketch.text(10, sketch.height - 12, named, LEFT, 10)
    sketch.text(15 + text_width(named, 10), sketch.height - 12, said + more, LEFT, 10)
    return sketch.figure()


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
