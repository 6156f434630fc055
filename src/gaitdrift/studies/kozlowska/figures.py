"""The figures of Kozłowska, Latka & West (2020), with each condition at its true speed."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.report.section import recording_label
from gaitdrift.report.style import BLUE, GREY, ORANGE, RED, SKY, empty_figure, legend_below, new_figure
from gaitdrift.strides.boxes import grouped_boxes
from gaitdrift.strides.check_plots import coupling_figure
from gaitdrift.strides.plots import (
    LABELS,
    axis_label,
    by_condition,
    draw_series,
    exponents_figure,
    half_line,
    title_of,
)
from gaitdrift.strides.series import series_of
from gaitdrift.studies.kozlowska.printed import SOURCE_OF_LABEL, TRUE_PERCENT
from gaitdrift.studies.kozlowska.trend_plots import draw_durations, draw_slopes, draw_windows

_BOTH = ("ST", "SL")
_SPEEDS = {name: f"{percent} %\n{name}" for name, percent in TRUE_PERCENT.items() if name != "all"}


def _examples(trends: Sequence[xr.Dataset]) -> Figure:
    figure, axes = new_figure(3, len(trends), size=(10, 5.5), squeeze=False, sharex="col")
    for column, artifact in zip(axes.T, trends, strict=True):
        recording = series_of(artifact)
        for ax, series in zip(column, recording.values(), strict=True):
            draw_series(ax, series, series.time, SKY)
            ax.set_ylabel(axis_label(series))
        column[2].plot(series.time, recording["SL"].trend / recording["ST"].trend, color=RED, linewidth=0.8)
        column[0].set_title(recording_label(artifact.attrs))
        column[2].set_xlabel("Time (s)")
    return figure


def _distributions(draw: Callable[..., None], segments: pd.DataFrame, fits: pd.DataFrame) -> Figure:
    figure, axes = new_figure(1, 2, size=(10, 3.4))
    for ax, (_, fit) in zip(axes, fits[fits.parameter.isin(_BOTH)].iterrows(), strict=False):
        draw(ax, segments, fit, inset=True)
    return figure


def _shuffled_residuals(surrogates: Sequence[xr.Dataset], exponents: pd.DataFrame) -> Figure:
    figure, axes = new_figure(len(surrogates), 2, size=(8, 5), squeeze=False, sharey=True)
    for row, artifact in zip(axes, surrogates, strict=True):
        own = exponents.query("series == 'raw'")
        for key in ("subject", "condition", "trial"):
            own = own[own[key] == artifact.attrs[key]]
        for ax, parameter in zip(row, (name for name in _BOTH if name in artifact.parameter), strict=False):
            alpha = artifact.alpha.sel(parameter=parameter, kind="trend_shuffled")
            grouped_boxes(ax, {"": list(alpha.values.T)}, list(LABELS.values()), width=0.4)
            ax.plot(np.arange(len(LABELS)) - 0.3, own.alpha[own.parameter == parameter], "o", color=RED)
            half_line(ax)
            ax.set(title=f"{title_of(parameter)}, {recording_label(artifact.attrs)}", ylabel="Exponent α")
    return figure


def _windows(panels: Mapping[str, tuple[pd.DataFrame, float]]) -> Figure:
    """A panel for each title: its windows, and the level of its dashed line."""
    figure, axes = new_figure(len(panels), size=(10, 6), sharey=True)
    for ax, (title, (windows, level)) in zip(axes, panels.items(), strict=True):
        draw_windows(ax, windows, list(LABELS))
        ax.axhline(level, color=GREY, linestyle="--", linewidth=0.8, zorder=0)
        ax.set(title=title, ylim=(0, 1.5))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _small_slopes(segments: pd.DataFrame) -> Figure:
    figure, ax = new_figure(size=(4.5, 3.4))
    samples = [segments.madogram[segments.parameter == parameter].dropna() for parameter in _BOTH]
    ticks = [f"{title_of(name)}\n{len(sample)} segments" for name, sample in zip(_BOTH, samples, strict=True)]
    grouped_boxes(ax, {"": samples}, ticks, width=0.4)
    half_line(ax)
    ax.set_ylabel("Madogram exponent")
    return figure


def _by_speed(groups: Mapping[str, tuple[pd.DataFrame, str]], ylabel: str) -> Figure:
    figure, ax = new_figure(size=(8, 3.6))
    speeds = list(_SPEEDS.values())
    grouped_boxes(ax, {label: by_condition(*source, speeds) for label, source in groups.items()}, speeds)
    ax.set(ylabel=ylabel)
    figure.legend(loc="outside upper center", ncols=len(groups))
    return figure


def _reflected_pair() -> Figure:
    figure, ax = new_figure(size=(4.5, 3))
    x = np.array([0, 5, 10])
    ax.plot(x, np.maximum(x - 5, 0), color=BLUE, label="max(0, x − t)")
    ax.plot(x, np.maximum(5 - x, 0), "--", color=ORANGE, label="max(0, t − x)")
    ax.set(xlabel="x", ylabel="Basis function")
    legend_below(ax)
    return figure


def paper_figures(
    tables: Mapping[str, pd.DataFrame], trends: Sequence[xr.Dataset], surrogates: Sequence[xr.Dataset]
) -> Iterator[Figure]:
    """Figures 1 to 13, one at a time."""
    exponents, coupling, of_surrogates, series = (
        tables[name].assign(condition=tables[name].condition.map(_SPEEDS))
        for name in ("exponents", "stride_coupling", "surrogate_coupling", "stride_series")
    )
    speeds, segments, noise = list(_SPEEDS.values()), tables["trend_segments"], tables["noise_windows"]
    yield _examples(trends)
    for draw in (draw_durations, draw_slopes):
        yield _distributions(draw, segments, tables["trend_distributions"])
    yield exponents_figure(exponents[exponents.parameter.isin(_BOTH)], speeds)
    yield _shuffled_residuals(surrogates, tables["exponents"])
    yield _windows({f"Simulated noise, H = {hurst}": (rows, hurst) for hurst, rows in noise.groupby("hurst")})
    windows = tables["stride_windows"][tables["stride_windows"].condition == SOURCE_OF_LABEL["80"]]
    panels = {title_of(name): (windows[windows.parameter == name], 0.5) for name in _BOTH}
    yield _windows(panels) if len(windows) else empty_figure(f"No trial at {SOURCE_OF_LABEL['80']}.")
    yield _small_slopes(segments)
    correlations = {"raw": "r_raw", "trends": "r_trend", "residuals": "r_residual"}
    yield _by_speed({label: (coupling, column) for label, column in correlations.items()}, "Correlation of ST and SL")
    yield coupling_figure(coupling, of_surrogates, speeds)
    yield coupling_figure(coupling, of_surrogates, speeds, ("tsc", "tsc_equation6"))
    raw = {title_of(name): (series[series.parameter == name], "cv_percent") for name in ("SS", "SL", "ST")}
    yield _by_speed({"Trend speed": (coupling, "cv_trend_speed_percent")} | raw, "Coefficient of variation (%)")
    yield _reflected_pair()
