"""Figures of the trends' durations and slopes, and of the exponents in windows, for any dataset."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from gaitdrift.report.style import BLUE, COLOURS, GREY, SKY, empty_figure, new_figure
from gaitdrift.strides.boxes import grouped_boxes
from gaitdrift.strides.plots import LABELS, few_ticks, half_line, title_of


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
