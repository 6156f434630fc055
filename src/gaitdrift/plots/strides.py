"""Figures of stride series, their trends and their exponents."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.plots.boxes import grouped_boxes
from gaitdrift.plots.style import COLOURS, GREY, new_figure, plain
from gaitdrift.strides.summary import in_words, trusted

LABELS = {"dfa1": "DFA1", "dfa2": "DFA2", "dfa3": "DFA3", "madogram": "madogram"}
MOST_PARAMETERS = 4


def title_of(parameter: str) -> str:
    return plain(in_words(parameter).capitalize())


def empty_figure(reason: str) -> Figure:
    figure, ax = new_figure(size=(5, 1))
    ax.set_axis_off()
    ax.text(0.5, 0.5, reason, ha="center", va="center", color=GREY)
    return figure


def by_condition(table: pd.DataFrame, column: str, conditions: Sequence[str]) -> list[pd.Series]:
    return [table[column][table.condition == condition] for condition in conditions]


def half_line(ax: Axes) -> None:
    ax.axhline(0.5, color=GREY, linestyle="--", linewidth=0.8, zorder=0)


def exponents_figure(exponents: pd.DataFrame, conditions: Sequence[str]) -> Figure:
    """For each parameter, the four estimators by condition: raw, and paler, less the trend."""
    sound = trusted(exponents)
    parameters = sound.parameter.unique()[:MOST_PARAMETERS]
    if not len(parameters):
        return empty_figure("No series supports a confident exponent.")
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
        grouped_boxes(ax, groups, conditions, styles)
        half_line(ax)
        ax.set(title=title_of(parameter), ylabel="Exponent α")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right upper")
    return figure
