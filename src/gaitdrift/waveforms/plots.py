"""Figures of the waveforms path, for the workflow and the explorer."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gaitdrift.arrays import Array
from gaitdrift.cycles.plots import draw_spm
from gaitdrift.report.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, new_figure, plain
from gaitdrift.waveforms.chain import STAGES, Processed
from gaitdrift.waveforms.cohort import mean_curves, present_conditions
from gaitdrift.waveforms.curves import Curves, percent_of_cycle
from gaitdrift.waveforms.parameters import curve_parameters, inflection_points

CYCLE = "Cycle (%)"
_MOST_CURVES = 200
_MOST_PAIRS = 7
_TANGENT_PERCENT = np.array([-5.0, 5.0])


def axis_label(label: str, units: str) -> str:
    return plain(label if units in ("", "1") else f"{label} ({units})")


def colours_of(conditions: Sequence[str]) -> dict[str, str]:
    """A colour for each condition; many are taken to be in a rising order."""
    ramp = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(conditions)))
    colours = COLOURS if len(conditions) <= 5 else [mpl.colors.to_hex(colour) for colour in ramp]
    return dict(zip(conditions, colours, strict=False))


def add_legend(figure: Figure, conditions: Sequence[str], marks: Sequence[Artist] = ()) -> None:
    """One legend above all axes, where it hides no curve."""
    colours = colours_of(conditions)
    handles = [Line2D([], [], color=colour) for colour in colours.values()]
    labels = [*map(plain, colours), *(str(mark.get_label()) for mark in marks)]
    if labels:
        figure.legend([*handles, *marks], labels, loc="outside upper right", ncols=min(len(labels), 8))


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


def side_by_side_figure(views: Sequence[tuple[Processed, str]], conditions: Sequence[str], label: str) -> Figure:
    """One stage of one result, large, or of several on one scale."""
    figure, axes = new_figure(1, len(views), size=(10, 4.6), squeeze=False, sharey=True)
    for ax, (processed, stage) in zip(axes.flat, views, strict=True):
        draw_stage(ax, processed, stage, conditions)
    axes[0, 0].set_ylabel(axis_label(label, views[0][0].stages["recorded"].units))
    add_legend(figure, conditions)
    return figure


def _stages_with_effect(processed: Processed) -> list[str]:
    values = {stage: curves.values for stage, curves in processed.stages.items()}
    return [STAGES[0]] + [
        stage
        for before, stage in pairwise(STAGES)
        if values[stage].shape != values[before].shape
        or not np.allclose(values[stage], values[before], rtol=1e-12, atol=0, equal_nan=True)
    ]


def stages_figure(processed: Processed, conditions: Sequence[str], label: str) -> Figure:
    """Each stage that changed the curves, and the shifts that synchronisation made."""
    stages, aligned = _stages_with_effect(processed), processed.stages["aligned"]
    count = len(stages) + ("aligned" in stages)
    rows = 1 + (count > 3)
    columns = math.ceil(count / rows)
    figure, axes = new_figure(rows, columns, size=(max(7, 3.33 * columns), 1.2 + 2.1 * rows), squeeze=False)
    for ax, stage in zip(axes.flat, stages, strict=False):
        draw_stage(ax, processed, stage, conditions)
        ax.locator_params(nbins=4)
    for ax in axes[:, 0]:
        ax.set_ylabel(axis_label(label, aligned.units))
    if "aligned" in stages:
        ax, colours = axes.flat[count - 1], list(aligned.facts.condition.map(colours_of(conditions)))
        ax.scatter(aligned.facts.unaligned_max_percent, aligned.facts.shift_percent, 6, colours, alpha=0.6)
        ax.set(title="Shifts", xlabel="Maximum before aligning (%)", ylabel="Shift (% of cycle)")
    for ax in axes.flat[count:]:
        ax.set_axis_off()
    add_legend(figure, conditions)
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


def draw_parameters(ax: Axes, curves: Array, colours: Sequence[str]) -> None:
    """Each (curve, node) with its extremes, inflection points and steepest tangents."""
    percent = percent_of_cycle(curves.shape[1])
    for curve, colour in zip(curves, colours, strict=True):
        ax.plot(percent, curve, color=colour)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())  # a steep tangent must not set the scale
    for index, (curve, found) in enumerate(zip(curves, curve_parameters(curves).to_dict("records"), strict=True)):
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


def means_figure(aligned: Curves, conditions: Sequence[str], label: str) -> Figure:
    """Mean ± SD by condition, beside each condition's mean curve with its parameters."""
    figure, (left, right) = new_figure(1, 2, size=(10, 3.8), sharey=True)
    draw_means(left, aligned, conditions, label)
    means = mean_curves(mean_curves(aligned), ["condition"])
    draw_parameters(right, means.values, list(means.facts.condition.map(colours_of(conditions))))
    add_legend(figure, conditions, right.get_legend_handles_labels()[0])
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
