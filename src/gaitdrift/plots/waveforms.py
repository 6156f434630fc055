"""Figures of the waveforms path, for the workflow and the explorer."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gaitdrift.arrays import Array
from gaitdrift.plots.force import draw_spm
from gaitdrift.plots.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, new_figure, plain
from gaitdrift.waveforms.chain import STAGES, Processed
from gaitdrift.waveforms.cohort import mean_curves, present_conditions
from gaitdrift.waveforms.curves import Curves, percent_of_cycle
from gaitdrift.waveforms.parameters import curve_parameters, inflection_points

CYCLE = "Cycle (%)"
_MOST_CURVES = 200
_MOST_PAIRS = 7
_MOST_IN_LEGEND = 12
_TANGENT_PERCENT = np.array([-5.0, 5.0])


def axis_label(label: str, units: str) -> str:
    return plain(label if units in ("", "1") else f"{label} ({units})")


def colours_of(conditions: Sequence[str]) -> dict[str, str]:
    """A colour for each condition; many are taken to be in a rising order."""
    ramp = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(conditions)))
    colours = COLOURS if len(conditions) <= 5 else [mpl.colors.to_hex(colour) for colour in ramp]
    return dict(zip(conditions, colours, strict=False))


def _legend(ax: Axes, conditions: Sequence[str], shown: Curves) -> None:
    found = set(shown.facts.condition)
    colours = {name: colour for name, colour in colours_of(conditions).items() if name in found}
    if 0 < len(colours) <= _MOST_IN_LEGEND:
        handles = [Line2D([], [], color=colour) for colour in colours.values()]
        ax.legend(handles, [plain(name) for name in colours], loc="upper left", ncols=1 + len(colours) // 5)


def draw_stage(ax: Axes, processed: Processed, stage: str, conditions: Sequence[str]) -> None:
    """The curves after one stage; of very many, an even sample. Outliers are marked on the recorded ones."""
    curves, colours = processed.stages[stage], colours_of(conditions)
    count, width = curves.values.shape
    rows = np.linspace(0, count - 1, min(count, _MOST_CURVES)).astype(int)
    normalised = stage in STAGES[3:]
    x, values = percent_of_cycle(width) if normalised else np.arange(width), curves.values[rows]
    lines = LineCollection(
        list(np.stack(np.broadcast_arrays(x, values), axis=-1)),
        colors=[colours[name] for name in curves.facts.condition.iloc[rows]],
        linewidths=0.5 if len(rows) > 30 else 0.9,
        alpha=0.6,
        rasterized=True,
    )
    ax.add_collection(lines)
    if stage == "recorded":
        marked = processed.outliers[rows]
        ax.plot(np.nonzero(marked)[1], values[marked], "kx", markersize=3, markeredgewidth=0.6, rasterized=True)
    ax.autoscale_view()
    sample = f" ({len(rows)} of {count} curves)" * (len(rows) < count)
    ax.set(title=stage.capitalize() + sample, xlabel=CYCLE if normalised else "Sample")


def stage_figure(processed: Processed, stage: str, conditions: Sequence[str], label: str, width: float = 9) -> Figure:
    """One stage, large."""
    figure, ax = new_figure(size=(width, 4.4))
    draw_stage(ax, processed, stage, conditions)
    ax.set_ylabel(axis_label(label, processed.stages[stage].units))
    _legend(ax, conditions, processed.stages[stage])
    return figure


def stages_figure(processed: Processed, conditions: Sequence[str], label: str) -> Figure:
    """All stages, and the shifts that synchronisation made."""
    figure, axes = new_figure(2, 3, size=(10, 5.2))
    for ax, stage in zip(axes.flat, STAGES, strict=False):
        draw_stage(ax, processed, stage, conditions)
    aligned, last = processed.stages["aligned"], axes[1, 2]
    for ax in axes[:, 0]:
        ax.set_ylabel(axis_label(label, aligned.units))
    _legend(axes[0, 1], conditions, aligned)
    colours = aligned.facts.condition.map(colours_of(conditions))
    last.scatter(aligned.facts.unaligned_max_percent, aligned.facts.shift_percent, 6, list(colours), alpha=0.6)
    last.set(title="Shifts", xlabel="Maximum before aligning (%)", ylabel="Shift (% of cycle)")
    subjects = aligned.facts.subject.unique()
    names = ", ".join(map(plain, subjects)) if len(subjects) <= 4 else str(len(subjects))
    figure.suptitle(f"Subject{'s' * (len(subjects) > 1)}: {names}", fontsize=10)
    return figure


def draw_means(ax: Axes, aligned: Curves, conditions: Sequence[str], label: str) -> None:
    """Mean ± SD of the subjects' mean curves; with one subject, of their trials."""
    alone = aligned.whole.facts.subject.nunique() == 1
    curves, percent = aligned.whole if alone else mean_curves(aligned), percent_of_cycle(aligned.values.shape[1])
    for condition in present_conditions(curves, conditions):
        values, colour = curves.values[curves.facts.condition == condition], colours_of(conditions)[condition]
        mean = values.mean(axis=0)
        ax.plot(percent, mean, color=colour)
        if len(values) > 1:
            sd = values.std(axis=0, ddof=1)
            ax.fill_between(percent, mean - sd, mean + sd, color=colour, alpha=0.18, linewidth=0)
    title = f"Mean ± SD between {'trials' if alone else 'subjects'}"
    ax.set(title=title, xlabel=CYCLE, ylabel=axis_label(label, aligned.units))
    _legend(ax, conditions, curves)


def draw_parameters(ax: Axes, curves: Array, colours: Sequence[str]) -> None:
    """Each (curve, node) with its extremes, inflection points and steepest tangents."""
    percent = percent_of_cycle(curves.shape[1])
    for index, (curve, found) in enumerate(zip(curves, curve_parameters(curves).to_dict("records"), strict=True)):
        ax.plot(percent, curve, color=colours[index])
        marks: dict[str, tuple[Any, Any, dict[str, Any]]] = {
            "inflection": (*inflection_points(curve), {"marker": "o", "ls": "", "ms": 4, "mfc": "w", "color": GREY}),
            "maximum": (found["max_percent"], found["max"], {"marker": "^", "ls": "", "color": GREEN}),
            "minimum": (found["min_percent"], found["min"], {"marker": "v", "ls": "", "color": RED}),
        }
        for name, key, colour in (("steepest rise", "max_slope", PURPLE), ("steepest fall", "min_slope", "k")):
            at = found[f"{key}_percent"]
            tangent = np.interp(at, percent, curve) + found[key] * _TANGENT_PERCENT
            marks[name] = at + _TANGENT_PERCENT, tangent, {"color": colour, "linewidth": 2.2, "alpha": 0.7}
        for name, (x, y, style) in marks.items():
            ax.plot(x, y, label=None if index else name, **style)
    ax.set(title="Parameters of the mean curve", xlabel=CYCLE)
    if len(curves):
        ax.legend(loc="upper left")


def means_figure(aligned: Curves, conditions: Sequence[str], label: str) -> Figure:
    """Mean ± SD by condition, beside each condition's mean curve with its parameters."""
    figure, (left, right) = new_figure(1, 2, size=(10, 3.6), sharey=True)
    draw_means(left, aligned, conditions, label)
    means = mean_curves(mean_curves(aligned), ["condition"])
    draw_parameters(right, means.values, list(means.facts.condition.map(colours_of(conditions))))
    return figure


def _shown_tests(fields: xr.Dataset) -> list[int]:
    pairs = list(zip(fields.condition_a.values, fields.condition_b.values, strict=True))
    if len(pairs) - 1 <= _MOST_PAIRS:
        return list(range(len(pairs)))
    order = dict.fromkeys(name for pair in pairs[1:] for name in pair)
    return [0, *(pairs.index(pair) for pair in pairwise(order))][: _MOST_PAIRS + 1]


def fields_figure(fields: xr.Dataset) -> Figure:
    """The ANOVA and the paired tests; of many pairs, those of adjacent conditions."""
    shown, percent = _shown_tests(fields), fields.node.values
    columns = min(len(shown), 4)
    rows = math.ceil(len(shown) / columns)
    figure, axes = new_figure(rows, columns, size=(max(5, 2.5 * columns), 0.4 + 2.3 * rows), squeeze=False)
    for ax in axes.flat[len(shown) :]:
        ax.set_axis_off()
    for ax, index in zip(axes.flat, shown, strict=False):
        test = fields.isel(test=index)
        title = plain(f"{test.condition_a.item()} − {test.condition_b.item()}") if index else "Repeated-measures ANOVA"
        ax.set(title=title, xlabel=CYCLE, ylabel="t" if index else "F", xlim=(0, 100))
        if np.isnan(test.threshold):
            ax.text(0.5, 0.5, "not tested", ha="center", color=GREY, transform=ax.transAxes)
            continue
        draw_spm(ax, percent, test.statistic.values, float(test.threshold), BLUE if index else ORANGE)
        if not index:
            ax.set_ylim(bottom=0)
    return figure
