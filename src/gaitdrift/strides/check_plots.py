"""Figures of the trends' distributions, windows, coupling, and trendless noise."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from gaitdrift.report.sketch import empty_figure
from gaitdrift.report.style import BLUE, COLOURS, GREY, RED, SKY, new_figure
from gaitdrift.strides.boxes import grouped_boxes
from gaitdrift.strides.plots import LABELS, by_condition, few_ticks, half_line, title_of

COUPLING_LABELS = {
    "r_trend": "Correlation of ST and SL trends",
    "cv_trend_speed_percent": "CV of trend speed (%)",
    "tsc": "TSC, as a share of the sum of squares",
    "tsc_equation6": "TSC by equation 6",
}


def _distribution(ax: Axes, values: pd.Series, fitted: Any, limits: tuple[float, float], inset: bool) -> None:
    """A histogram on the scale of the density of all values, even those beyond the limits, and the fitted density."""
    values = values.dropna()
    counts, edges = np.histogram(values, int(np.clip(np.sqrt(len(values)), 5, 25)) | 1, limits)
    ax.stairs(counts / len(values) / np.diff(edges), edges, fill=True, color=SKY)
    grid = np.linspace(*limits, 300)
    ax.plot(grid, fitted.pdf(grid), "k")
    ax.set(ylabel="Density", xlim=limits)
    if inset:
        small = ax.inset_axes((0.68, 0.55, 0.3, 0.42))
        small.plot([0, 1], [0, 1], "--", color=GREY, linewidth=0.8)
        small.plot(fitted.cdf(np.sort(values)), (np.arange(len(values)) + 0.5) / len(values), color=BLUE)
        small.set(xticks=[0, 1], yticks=[0, 1])
        small.set_xlabel("fitted CDF", labelpad=-8, fontsize=8)
        small.set_ylabel("data", labelpad=-6, fontsize=8)


def draw_durations(ax: Axes, segments: pd.DataFrame, fit: pd.Series, *, inset: bool = False) -> None:
    durations = segments.duration_strides[segments.parameter == fit.parameter]
    _distribution(ax, durations, stats.expon(scale=fit.mean_duration), (0, 6 * fit.mean_duration), inset)
    title = f"{title_of(fit.parameter)}: exponential, λ = {fit.exponential_rate:.2g}"
    ax.set(title=title, xlabel="Trend duration (strides)")


def draw_slopes(ax: Axes, segments: pd.DataFrame, fit: pd.Series, *, inset: bool = False) -> None:
    ax.set(title=f"{title_of(fit.parameter)}: too few trends to fit", xlabel="Trend slope (% of the mean per stride)")
    if fit.cauchy_scale > 0:
        location, scale = 100 * fit.cauchy_location, 100 * fit.cauchy_scale
        slopes = 100 * segments.slope_per_stride[segments.parameter == fit.parameter]
        _distribution(ax, slopes, stats.cauchy(location, scale), (location - 9 * scale, location + 9 * scale), inset)
        ax.set_title(f"{title_of(fit.parameter)}: Cauchy, γ = {scale:.2g} %")


def draw_windows(ax: Axes, windows: pd.DataFrame, estimators: Sequence[str]) -> None:
    sizes = sorted(windows.window_strides.unique())
    groups = {LABELS[name]: [windows[name][windows.window_strides == size] for size in sizes] for name in estimators}
    styles = [(COLOURS[list(LABELS).index(name)], 0.9) for name in estimators]
    grouped_boxes(ax, groups, [f"{size:.0f}" for size in sizes], styles)
    ax.set(xlabel="Window (strides)", ylabel="Exponent α")


def trends_figure(segments: pd.DataFrame, distributions: pd.DataFrame, windows: pd.DataFrame) -> Figure:
    fits = distributions.head(2)
    if fits.empty:
        return empty_figure("No trend was found in a series that is long enough.")
    size = (11, 0.4 + 2.4 * len(fits))
    figure, axes = new_figure(len(fits), 3, size=size, squeeze=False, width_ratios=[1, 1, 1.4])
    for (durations, slopes, by_window), (_, fit) in zip(axes, fits.iterrows(), strict=True):
        draw_durations(durations, segments, fit)
        draw_slopes(slopes, segments, fit)
        draw_windows(by_window, windows[windows.parameter == fit.parameter], ["madogram"])
        half_line(by_window)
        by_window.set_title(f"{title_of(fit.parameter)}: madogram by window")
    few_ticks(figure)
    return figure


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
        return empty_figure("Coupling needs stride time and a stride length that is measured apart from it.")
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
    ax.plot(rows.raw_alpha, rows.noise_alpha, "_", color=GREY, markersize=5, label="trendless noise")
    outside = (rows.residual_alpha < rows.noise_low) | (rows.residual_alpha > rows.noise_high)
    for part, colour, label in ((rows[~outside], BLUE, "recording, like noise"), (rows[outside], RED, "unlike noise")):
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
        row[0].set_ylabel("Residual exponent")
    few_ticks(figure)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
