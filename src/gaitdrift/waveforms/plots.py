"""Figures of the waveforms path, for the workflow and the explorer."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gaitdrift.arrays import Array
from gaitdrift.cycles.plots import draw_spm
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.report.labels import symbol
from gaitdrift.report.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    USUAL_LOOK,
    Look,
    legend_above,
    new_figure,
    plain,
)
from gaitdrift.waveforms.chain import STAGES, Processed
from gaitdrift.waveforms.cohort import mean_curves, present_conditions
from gaitdrift.waveforms.curves import Curves, percent_of_cycle
from gaitdrift.waveforms.parameters import curve_parameters, inflection_points

CYCLE = "Cycle (%)"
_MOST_CURVES = 200
_MOST_PAIRS = 7
_MEASURES_A_PAGE = 6
_MOST_VECTOR_CURVES, _MOST_VECTOR_POINTS = 40, 300
_TANGENT_PERCENT = np.array([-5.0, 5.0])


def axis_label(label: str, units: str) -> str:
    return plain(f"{label} ({symbol(units)})" if symbol(units) else label)


def add_legend(
    figure: Figure, conditions: Sequence[str], marks: Sequence[Artist] = (), look: Look = USUAL_LOOK
) -> None:
    """One legend above all axes, where it hides no curve."""
    colours = look.colours(conditions)
    keys = [Line2D([], [], color=colour, label=look.level(name)) for name, colour in colours.items()]
    legend_above(figure, [*keys, *marks])


def pages(measures: Sequence[str], draw: Callable[[Sequence[str]], Figure]) -> Iterator[Figure]:
    """A figure for every few measures. One figure of thirty would be too tall to read, and slow to lay out."""
    for start in range(0, len(measures), _MEASURES_A_PAGE):
        figure = draw(own := measures[start : start + _MEASURES_A_PAGE])
        if len(own) < len(measures):
            words = f"Measures {start + 1} to {start + len(own)} of {len(measures)}."
            words += " This figure's PDF has them all." * (not start)
            figure.legend([Line2D([], [], ls="")], [words], loc="outside lower left", handlelength=0, labelcolor=GREY)
        yield figure


def draw_stage(
    ax: Axes,
    processed: Processed,
    stage: str,
    conditions: Sequence[str],
    look: Look = USUAL_LOOK,
    *,
    as_image: bool = True,
) -> None:
    """The curves after one stage; of very many, an even sample. Outliers are marked on the recorded ones.

    A PDF's writer keeps an image of the whole page for each panel that is drawn `as_image`. So a figure of many panels
    draws lines instead, with fewer curves and points.
    """
    curves, colours = processed.stages[stage], look.colours(conditions)
    count, width = curves.values.shape
    rows = np.linspace(0, count - 1, min(count, _MOST_CURVES if as_image else _MOST_VECTOR_CURVES)).astype(int)
    normalised = stage in STAGES[3:]
    x, values = percent_of_cycle(width) if normalised else np.arange(width), curves.values[rows]
    points = np.linspace(0, width - 1, width if as_image else min(width, _MOST_VECTOR_POINTS)).round().astype(int)
    lines = LineCollection(
        list(np.stack(np.broadcast_arrays(x[points], values[:, points]), axis=-1)),
        colors=[colours[name] for name in curves.facts.condition.iloc[rows]],
        linewidths=0.5 if len(rows) > 30 else 0.9,
        alpha=0.6,
        rasterized=as_image,
    )
    ax.add_collection(lines)
    if stage == "recorded":
        marked = processed.outliers[rows]
        ax.plot(np.nonzero(marked)[1], values[marked], "kx", markersize=3, markeredgewidth=0.6, rasterized=as_image)
    ax.autoscale_view()
    sample = f" ({len(rows)} of {count} curves)" * (len(rows) < count)
    ax.set(title=stage.capitalize() + sample, xlabel=CYCLE if normalised else "Sample")


def side_by_side_figure(
    views: Sequence[tuple[Processed, str]], conditions: Sequence[str], label: str, look: Look
) -> Figure:
    """One stage of one result, large, or of several on one scale."""
    figure, axes = new_figure(1, len(views), size=(10, 4.6), squeeze=False, sharey=True)
    for ax, (processed, stage) in zip(axes.flat, views, strict=True):
        draw_stage(ax, processed, stage, conditions, look=look)
        ax.set_ylabel(axis_label(label, processed.stages["recorded"].units))
        ax.tick_params(labelleft=True)
    add_legend(figure, conditions, look=look)
    return figure


def _stages_with_effect(processed: Processed) -> list[str]:
    values = {stage: curves.values for stage, curves in processed.stages.items()}
    return [STAGES[0]] + [
        stage
        for before, stage in pairwise(STAGES)
        if values[stage].shape != values[before].shape
        or not np.allclose(values[stage], values[before], rtol=1e-12, atol=0, equal_nan=True)
    ]


def _label_of(measure: str, label: str, look: Look) -> str:
    return look.labels.given.get(measure, label if measure == ONLY_MEASURE else measure)


def stages_figure(processed: Processed, conditions: Sequence[str], label: str, look: Look = USUAL_LOOK) -> Figure:
    """Each stage that changed the curves, and the shifts that synchronisation made. Several measures get a row each."""
    stages, everything = _stages_with_effect(processed), processed.stages["aligned"]
    count, measures = len(stages) + ("aligned" in stages), list(everything.measures)
    rows = len(measures) if len(measures) > 1 else 1 + (count > 3)
    columns = math.ceil(count * len(measures) / rows)
    figure, axes = new_figure(rows, columns, size=(max(7, 3.33 * min(columns, 4)), 1.2 + 2.1 * rows), squeeze=False)
    for measure, panels in zip(measures, axes.reshape(len(measures), -1), strict=True):
        own = processed.subset(everything.measure == measure)
        for ax, stage in zip(panels, stages, strict=False):
            draw_stage(ax, own, stage, conditions, look, as_image=measure == ONLY_MEASURE)
            ax.locator_params(nbins=4)
        for ax in panels[::columns]:
            ax.set_ylabel(axis_label(_label_of(measure, label, look), everything.units))
        if "aligned" in stages:
            ax, facts = panels[count - 1], own.stages["aligned"].facts
            colours = list(facts.condition.map(look.colours(conditions)))
            ax.scatter(facts.unaligned_max_percent, facts.shift_percent, 6, colours, alpha=0.6)
            ax.set(title="Shifts in time", xlabel="Maximum before aligning (%)", ylabel="Shift (% of cycle)")
        for ax in panels[count:]:
            ax.set_axis_off()
    add_legend(figure, conditions, look=look)
    return figure


def draw_means(ax: Axes, aligned: Curves, conditions: Sequence[str], label: str, look: Look = USUAL_LOOK) -> None:
    """Mean ± SD of the subjects' mean curves; with one subject, of their trials."""
    alone = aligned.whole.facts.subject.nunique() == 1
    curves, percent = aligned.whole if alone else mean_curves(aligned), percent_of_cycle(aligned.values.shape[1])
    for condition in present_conditions(curves, conditions):
        values, colour = curves.values[curves.facts.condition == condition], look.colours(conditions)[condition]
        mean = values.mean(axis=0)
        ax.plot(percent, mean, color=colour)
        if len(values) > 1:
            sd = values.std(axis=0, ddof=1)
            ax.fill_between(percent, mean - sd, mean + sd, color=colour, alpha=0.18, linewidth=0)
    title = f"Mean ± SD between {'trials' if alone else 'subjects'}" if ax.collections else "Mean"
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
    ax.set(title="Extremes and slopes of the mean curve", xlabel=CYCLE)


def means_figure(aligned: Curves, conditions: Sequence[str], label: str, look: Look = USUAL_LOOK) -> Figure:
    """Mean ± SD by condition, beside each condition's mean curve with its parameters."""
    measures = aligned.measures
    figure, axes = new_figure(len(measures), 2, size=(10, 0.8 + 3 * len(measures)), sharey="row", squeeze=False)
    for (measure, curves), (left, right) in zip(measures.items(), axes, strict=True):
        draw_means(left, curves, conditions, _label_of(measure, label, look), look)
        means = mean_curves(mean_curves(curves), ["condition"])
        draw_parameters(right, means.values, list(means.facts.condition.map(look.colours(conditions))))
        right.set_ylabel(left.get_ylabel())
    add_legend(figure, conditions, axes[0, 1].get_legend_handles_labels()[0], look)
    return figure


def _shown_tests(fields: xr.Dataset, measure: str) -> list[int]:
    own = np.flatnonzero(fields.measure.values == measure)
    pairs = list(zip(fields.condition_a.values[own], fields.condition_b.values[own], strict=True))
    if len(pairs) - 1 <= _MOST_PAIRS:
        return own.tolist()
    order = dict.fromkeys(name for pair in pairs[1:] for name in pair)
    return own[[0, *(pairs.index(pair) for pair in pairwise(order))][: _MOST_PAIRS + 1]].tolist()


def _draw_test(ax: Axes, test: xr.Dataset, look: Look) -> None:
    is_anova, measure = test["test"].item() == "ANOVA", test.measure.item()
    pair = " − ".join(look.labels.level(test[name].item()) for name in ("condition_a", "condition_b"))
    title = "Repeated-measures ANOVA" if is_anova else pair
    title = title if measure == ONLY_MEASURE else f"{look.labels.measure(measure)}\n{title}"
    ax.set(title=plain(title), xlabel=CYCLE, ylabel="F" if is_anova else "t", xlim=(0, 100))
    if np.isnan(test.threshold):
        ax.text(0.5, 0.5, "not tested", ha="center", color=GREY, transform=ax.transAxes)
        return
    draw_spm(ax, test.node.values, test.statistic.values, float(test.threshold), ORANGE if is_anova else BLUE)
    if is_anova:
        ax.set_ylim(bottom=0)


def fields_figure(fields: xr.Dataset, look: Look = USUAL_LOOK) -> Figure:
    """Each measure's ANOVA and paired tests; of many pairs, those of adjacent conditions."""
    shown = [_shown_tests(fields, measure) for measure in dict.fromkeys(fields.measure.values)]
    columns = min(max(map(len, shown)), 4)
    rows = math.ceil(max(map(len, shown)) / columns) * len(shown)
    figure, axes = new_figure(rows, columns, size=(max(5, 2.5 * columns), 0.4 + 2.3 * rows), squeeze=False)
    for tests, panels in zip(shown, axes.reshape(len(shown), -1), strict=True):
        for ax, index in zip(panels, tests, strict=False):
            _draw_test(ax, fields.isel(test=index), look)
        for ax in panels[len(tests) :]:
            ax.set_axis_off()
    return figure
