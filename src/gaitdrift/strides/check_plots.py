"""Figures that set the data beside its surrogates and beside trendless noise."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.report.style import BLUE, GREY, RED, empty_figure, new_figure
from gaitdrift.strides.boxes import grouped_boxes
from gaitdrift.strides.plots import LABELS, by_condition, few_ticks, title_of

COUPLING_LABELS = {
    "r_trend": "Correlation of time and length trends",
    "cv_trend_speed_percent": "CV of trend speed (%)",
    "tsc": "Trend speed's share of the variance",
    "tsc_equation6": "Trend speed control (equation 6)",
}


def draw_beside_surrogates(
    ax: Axes, measure: str, coupling: pd.DataFrame, surrogates: pd.DataFrame, conditions: Sequence[str]
) -> None:
    """The surrogates' boxes are of their first run, so that they hold as many values as the data's."""
    groups = {"data": by_condition(coupling, measure, conditions)}
    for kind, rows in surrogates[surrogates.run == 1].groupby("kind", sort=False):
        groups[f"{kind.replace('_', '-')} surrogates"] = by_condition(rows, measure, conditions)
    grouped_boxes(ax, groups, conditions)
    ax.set_title(COUPLING_LABELS[measure])


def coupling_figure(
    coupling: pd.DataFrame,
    surrogates: pd.DataFrame,
    conditions: Sequence[str],
    measures: Sequence[str] = ("r_trend", "cv_trend_speed_percent"),
) -> Figure:
    if coupling.empty:
        return empty_figure("This needs stride time and a separately measured stride length.")
    conditions = [condition for condition in conditions if condition in set(coupling.condition)]
    figure, axes = new_figure(1, len(measures), size=(10, 3.4))
    for ax, measure in zip(axes, measures, strict=True):
        draw_beside_surrogates(ax, measure, coupling, surrogates, conditions)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _draw_noise(ax: Axes, rows: pd.DataFrame) -> None:
    rows = rows.sort_values("raw_alpha")
    if len(rows) > 30:
        ax.fill_between(rows.raw_alpha, rows.noise_low, rows.noise_high, color="0.88", linewidth=0)
    else:
        ax.vlines(rows.raw_alpha, rows.noise_low, rows.noise_high, color="0.85", linewidth=5)
    ax.plot(rows.raw_alpha, rows.noise_alpha, "_", color=GREY, markersize=5, label="noise without trends")
    outside = (rows.residual_alpha < rows.noise_low) | (rows.residual_alpha > rows.noise_high)
    for part, colour, label in (
        (rows[~outside], BLUE, "recording within its range"),
        (rows[outside], RED, "outside it"),
    ):
        ax.plot(part.raw_alpha, part.residual_alpha, "o", color=colour, markersize=3, label=label)


def noise_figure(noise: pd.DataFrame) -> Figure:
    noise = noise.dropna(subset="noise_alpha")
    parameters = noise.parameter.unique()[:3]
    if not len(parameters):
        return empty_figure("No series is long enough to compare with noise.")
    figure, axes = new_figure(2, len(parameters), size=(2 + 2.8 * len(parameters), 5.4), squeeze=False, sharey=True)
    for row, name in zip(axes, ("dfa1", "madogram"), strict=True):
        for ax, parameter in zip(row, parameters, strict=True):
            _draw_noise(ax, noise[(noise.parameter == parameter) & (noise.estimator == name)])
            ax.set(title=f"{title_of(parameter)}, {LABELS[name]}", xlabel="Raw exponent")
        row[0].set_ylabel("Exponent without the trend")
    few_ticks(figure)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
