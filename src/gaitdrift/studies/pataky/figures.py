"""Figures 1 to 4 of Pataky & Rao (2023), remade from their captions."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.arrays import Array
from gaitdrift.cycles.plots import draw_curves, draw_spm
from gaitdrift.report.style import BLUE, GREY, ORANGE, RED, legend_below, new_figure, plain
from gaitdrift.stats.trends import detrend_cycles, fit_line, trial_trend


def figure1(rng: np.random.Generator) -> Figure:
    times_s = np.linspace(0, 10, 200)
    series = 1 + 0.4 * times_s + rng.normal(0, 0.5, times_s.size)
    trend = fit_line(times_s, series).at(times_s)
    figure, (before, after) = new_figure(1, 2, size=(9, 3), sharey=True)
    before.plot(times_s, series, color=GREY, label="observed")
    before.plot(times_s, trend, color=RED, label="fitted trend")
    before.set(title="(a) Noisy data with a linear trend", xlabel="Time (s)", ylabel="Value")
    legend_below(before)
    after.plot(times_s, series - trend, color=BLUE)
    after.axhline(0, color=RED)
    after.set(title="(b) Observed minus the trend", xlabel="Time (s)")
    return figure


def _draw_in_order(ax: Axes, percent: Array, curves: Array) -> None:
    draw_curves(ax, percent, curves, array=np.arange(len(curves)) + 1, cmap="viridis", linewidth=0.8)


def _draw_node_trends(ax: Axes, times_s: Array, cycles: Array, nodes: tuple[int, int]) -> None:
    trend = fit_line(times_s, cycles).at(times_s)
    for node, colour in zip(nodes, (BLUE, ORANGE), strict=True):
        ax.plot(times_s[:, node], cycles[:, node], ".", color=colour)
        ax.plot(times_s[:, node], trend[:, node], color=colour, label=f"trend at node {node}")


def figure2(rng: np.random.Generator) -> Figure:
    percent = np.linspace(0, 100, 101)
    stance, swing = (np.exp(-(((percent - centre) / width) ** 2)) for centre, width in ((15, 10), (73, 14)))
    times_s = 1.1 * (np.arange(20)[:, None] + percent / 101)
    knee = 5 + 15 * stance + 52 * swing + times_s * (0.5 * swing - 0.35 * stance) + rng.normal(0, 0.25, times_s.shape)
    figure, ((data, fitted), (trial, cycle)) = new_figure(2, 2, size=(9, 5.8))
    data.plot(times_s.ravel(), knee.ravel(), color=GREY, linewidth=0.7)
    _draw_node_trends(data, times_s, knee, (15, 73))
    data.set(title="(a) Knee flexion with a cycle-level trend", xlabel="Time (s)", ylabel="Angle (°)")
    legend_below(data)
    fitted.plot(percent, fit_line(times_s, knee).slope, label="cycle level")
    fitted.axhline(float(fit_line(times_s.ravel(), knee.ravel()).slope), color=RED, label="trial level")
    fitted.set(title="(b) Fitted slopes", xlabel="Cycle (%)", ylabel="Slope (°/s)")
    legend_below(fitted)
    _draw_in_order(trial, percent, knee - trial_trend(times_s.ravel(), knee.ravel())(times_s))
    _draw_in_order(cycle, percent, detrend_cycles(times_s, knee))
    trial.set(title="(c) After trial-level detrending", xlabel="Cycle (%)", ylabel="Angle (°)")
    cycle.set(title="(d) After cycle-level detrending", xlabel="Cycle (%)", ylim=trial.get_ylim())
    figure.colorbar(cycle.collections[0], ax=cycle, label="Cycle number", ticks=[1, 10, 20])
    return figure


def figure3(raw: xr.Dataset, signal: xr.Dataset, cycles: xr.Dataset) -> Figure:
    figure, (before, after) = new_figure(2, 1, size=(9, 4.8), sharex=True, sharey=True)
    plate = signal.plate.values[0]
    for component, colour in zip(signal.component.values, (ORANGE, BLUE, RED), strict=False):
        where = {"plate": plate, "component": component}
        before.plot(raw.time, raw.force.sel(where), color=colour, linewidth=0.6, label=component)
        after.plot(signal.time, signal.force.sel(where), color=GREY, linewidth=0.5)
        after.plot(cycles.time.sel(plate=plate).T, cycles.force.sel(where).T, color=colour)
    title = f"(a) As recorded: subject {plain(raw.subject)}, {plain(raw.condition)}, plate {plate}"
    before.set(title=title, ylabel="Force (N)")
    after.set(title="(b) Filtered, with each whole stance in colour", xlabel="Time (s)", ylabel="Force (N)")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def figure4(
    signal: xr.Dataset, cycles: xr.Dataset, trends: xr.Dataset, pair: tuple[xr.Dataset, xr.Dataset], tests: xr.Dataset
) -> Figure:
    figure, axes = new_figure(5, 2, size=(9, 11.5), sharey="row")
    times_s, force_n, percent = cycles.time.values[0], cycles.force.values[0, 0], cycles.node.values
    trial_slope, cycle_slope = trends.trial_slope.item(), trends.cycle_slope.values.ravel()
    for column, variant in zip(axes.T, ("trial", "cycle"), strict=True):
        slower_n, faster_n = (each.force.sel(variant=variant).values[0, 0] for each in pair)
        column[0].plot(signal.time, signal.force.values[0, 0], color=GREY, linewidth=0.5)
        column[1].axhline(0, color=GREY, linewidth=0.6)
        column[1].plot(percent, cycle_slope if variant == "cycle" else np.full(percent.size, trial_slope), color=RED)
        _draw_in_order(column[2], percent, slower_n)
        draw_curves(column[3], percent, slower_n, color=BLUE, linewidth=0.6, label="slower")
        draw_curves(column[3], percent, faster_n, color=ORANGE, linewidth=0.6, label="faster")
        test = tests.sel(variant=variant)
        draw_spm(column[4], percent, test.t.values.ravel(), test.threshold.item())
    axes[0, 0].axline((times_s.mean(), force_n.mean()), slope=trial_slope, color=RED, label="trend")
    _draw_node_trends(axes[0, 1], times_s, force_n, (int(cycle_slope.argmin()), int(cycle_slope.argmax())))
    legend_below(axes[0, 1])
    legend_below(axes[3, 0])
    titles = ("{} trend", "{} slope", "{} detrending, by cycle", "Both speeds", "Faster minus slower")
    for row, title, unit in zip(axes, titles, ("Force (N)", "N/s", "Force (N)", "Force (N)", "t"), strict=True):
        row[0].set_ylabel(unit)
        for ax, level in zip(row, ("Trial-level", "Cycle-level"), strict=True):
            letter = "abcdefghij"[list(axes.flat).index(ax)]
            ax.set(title=f"({letter}) {title.format(level)}", xlabel="Time (s)" if letter in "ab" else "Stance (%)")
    return figure
