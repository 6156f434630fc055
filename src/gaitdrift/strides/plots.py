"""Figures of stride series, their trends and their exponents."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gaitdrift.arrays import Array
from gaitdrift.report.labels import Labels
from gaitdrift.report.style import COLOURS, GREY, USUAL_LOOK, empty_figure, new_figure, plain
from gaitdrift.strides.boxes import grouped_boxes
from gaitdrift.strides.exponents import is_short, trusted
from gaitdrift.strides.section import in_words
from gaitdrift.strides.series import StrideSeries, series_of

LABELS = {"dfa1": "DFA1", "dfa2": "DFA2", "dfa3": "DFA3", "madogram": "madogram"}
MOST_PARAMETERS = 4
_MOST_VECTOR_POINTS = 5000


def title_of(parameter: str) -> str:
    return plain(in_words(parameter).capitalize())


def by_condition(table: pd.DataFrame, column: str, conditions: Sequence[str]) -> list[pd.Series]:
    return [table[column][table.condition == condition] for condition in conditions]


def few_ticks(figure: Figure) -> None:
    """Small panels read better with few ticks, and ticks are most of the time that drawing takes."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if isinstance(locator := axis.get_major_locator(), MaxNLocator):
            locator.set_params(nbins=4)


def half_line(ax: Axes) -> None:
    ax.axhline(0.5, color=GREY, linestyle="--", linewidth=0.8, zorder=0)


def exponents_figure(exponents: pd.DataFrame, conditions: Sequence[str], labels: Labels = USUAL_LOOK.labels) -> Figure:
    """For each parameter, the four estimators by condition: raw, and paler, less the trend."""
    sound = trusted(exponents)
    parameters = sound.parameter.unique()[:MOST_PARAMETERS]
    if not len(parameters):
        return empty_figure("No series gives a reliable exponent.")
    conditions = [condition for condition in conditions if condition in set(sound.condition)]
    figure, axes = new_figure(len(parameters), size=(9, 0.8 + 2 * len(parameters)), squeeze=False, sharex=True)
    styles = [(colour, opacity) for opacity in (0.9, 0.4) for colour in COLOURS[: len(LABELS)]]
    for ax, parameter in zip(axes[:, 0], parameters, strict=True):
        rows = sound[sound.parameter == parameter]
        groups = {
            f"{label}, {series}": by_condition(
                rows[(rows.series == series) & (rows.estimator == name)], "alpha", conditions
            )
            for series in ("raw", "residual")
            for name, label in LABELS.items()
        }
        grouped_boxes(ax, groups, [labels.level(each) for each in conditions], styles)
        half_line(ax)
        ax.set(title=title_of(parameter), ylabel="Exponent α")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right upper")
    return figure


def draw_series(ax: Axes, series: StrideSeries, x: Array, colour: str) -> None:
    """The values at `x`, and their trend, with a break at each stop."""
    stops = np.cumsum(series.lengths)[:-1]
    x, values, trend = (np.insert(each.astype(float), stops, np.nan) for each in (x, series.values, series.trend))
    ax.plot(x, values, color=colour, linewidth=0.5, rasterized=x.size > _MOST_VECTOR_POINTS)
    ax.plot(x, trend, color="k", linewidth=1.2)


def axis_label(series: StrideSeries) -> str:
    return title_of(series.parameter) + ("" if series.unit in ("", "1") else f" ({plain(series.unit)})")


def series_figure(fitted: Iterable[xr.Dataset], exponents: Sequence[xr.Dataset]) -> Figure:
    """One subject's recordings end to end, a row for each parameter, beside F(n) of DFA1."""
    if all(is_short(flag) for each in exponents for flag in each.flag.values.flat):
        return empty_figure("No series is long enough for an exponent (scaling.min_strides).")
    trends = list(fitted)
    recordings = [{name: s for name, s in series_of(each).items() if s.values.size} for each in trends]
    parameters = list(dict.fromkeys(name for recording in recordings for name in recording))[:MOST_PARAMETERS]
    size = (11, 0.9 + 1.6 * len(parameters))
    figure, axes = new_figure(len(parameters), 2, size=size, squeeze=False, sharex="col", width_ratios=[5, 1])
    edges = np.cumsum([0, *(each.sizes["stride"] * 1.03 for each in trends)])
    for index, (recording, found) in enumerate(zip(recordings, exponents, strict=True)):
        colour = COLOURS[index % len(COLOURS)]
        curves = found.fluctuation.sel(series="raw", estimator="dfa1")
        for (left, right), name in zip(axes, parameters, strict=True):
            if series := recording.get(name):
                draw_series(left, series, edges[index] + series.strides, colour)
                left.set_ylabel(axis_label(series))
                curve = curves.sel(parameter=name).dropna("box")
                right.plot(np.log10(curve.box.values), np.log10(curve.values), color=colour, linewidth=0.8)
                right.set_ylabel("log₁₀ F(n)")
    labels = [
        plain(" / ".join(filter(None, (each.attrs["condition"], each.attrs["trial"]))))
        + f"\n{each.sizes['stride']} strides"
        for each in trends
    ]
    axes[-1, 0].set_xticks((edges[:-1] + edges[1:]) / 2, labels, rotation=90 * (len(labels) > 10), fontsize=8)
    few_ticks(figure)
    axes[-1, 1].set_xlabel("log₁₀ n")
    axes[0, 0].set_title(f"Subject {plain(trends[0].attrs['subject'])}")
    return figure
