"""Figures of the tests' error rates and power, and of a sensitivity grid."""

import textwrap
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gaitdrift.checks import scenarios as named
from gaitdrift.report.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, new_figure, plain, say

_SCENARIOS = {
    named.NO_TREND: (BLUE, "o"),
    named.EQUAL_TRENDS: (GREEN, "s"),
    named.OWN_CORRELATION: (ORANGE, "^"),
    named.SET_CORRELATION: (RED, "v"),
    named.CUT_STRIDES: (PURPLE, "D"),
}
_LEVELS = {"cycle": "cycle\nlevel", "cycle_serial": "allowing for\ncorrelation", "trial_means": "cycle\nmeans"}
_CORRECTIONS = {
    "none": "no\ncorrection",
    "trial": "trial\nlevel",
    "cycle": "cycle\nlevel",
    "adjusted": "adjusted\nfor time",
}
_LINES: dict[str, Literal["-", "--"]] = {named.WHOLE_STANCE: "-", named.PULSE: "--"}


def _draw_error_rates(ax: Axes, rates: pd.DataFrame, tests: pd.Series, alpha: float, correlation: float) -> None:
    order = list(tests.unique())
    scenarios = [name for name in _SCENARIOS if name in set(rates.scenario)]
    ax.axhspan(*(100 * alpha * factor for factor in named.HOLDS), color=GREY, alpha=0.2, linewidth=0)
    for rank, name in enumerate(scenarios):
        rows, (colour, marker) = rates[rates.scenario == name], _SCENARIOS[name]
        places = np.array([order.index(test) for test in tests[rows.index]]) + 0.14 * (rank - (len(scenarios) - 1) / 2)
        percent = 100 * rows.rejection_rate.to_numpy()
        reach = np.abs(100 * rows[["ci_low", "ci_high"]].to_numpy().T - percent)
        label = named.scenario_label(name, correlation)
        ax.errorbar(places, percent, reach, fmt=marker, color=colour, markersize=4, label=label, clip_on=False)
    ax.set_xticks(range(len(order)), order)
    ax.set(xlim=(-0.5, len(order) - 0.5), ylim=(0, None), ylabel="Significant runs (%)")
    ax.legend(loc="upper left", bbox_to_anchor=(0, -0.15), fontsize=8)


def _draw_power(ax: Axes, power: pd.DataFrame) -> None:
    colours = dict(zip(power.effect_size.unique(), COLOURS, strict=False))
    for (signal, size), rows in power.groupby(["signal", "effect_size"]):
        ax.plot(rows.cycles, 100 * rows.power, _LINES[signal], marker=".", color=colours[size], clip_on=False)
        ax.fill_between(rows.cycles, 100 * rows.ci_low, 100 * rows.ci_high, color=colours[size], alpha=0.2, linewidth=0)
    keys = [Line2D([], [], color=colour, label=f"{size:g} SD") for size, colour in colours.items()]
    keys += [Line2D([], [], color=GREY, linestyle=line, label=signal) for signal, line in _LINES.items()]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(0, -0.2), ncols=2, fontsize=8)
    ax.set(xlim=(0, None), ylim=(0, 100), xlabel="Cycles in each condition", ylabel="Significant runs (%)")


def checks_figure(
    rates: pd.DataFrame, trend_rates: pd.DataFrame, power: pd.DataFrame, alpha: float, correlation: float
) -> Figure:
    """False differences by variant, false trends by test, and power by the number of cycles."""
    figure, axes = new_figure(1, 3, size=(10, 4.2), width_ratios=[5, 4, 5])
    for ax, title in zip(axes, ("False differences", "False trends", "Power"), strict=True):
        ax.set_title(title)
    if rates.empty:
        say(axes[0], "No conditions to compare")
    else:
        shown = rates[(rates.scenario != named.DIFFERENCE) & (rates.trend_fitted_on != named.COMPARED_CYCLES)]
        _draw_error_rates(axes[0], shown, shown.variant.replace(_CORRECTIONS), alpha, correlation)
    if trend_rates.empty:
        say(axes[1], "No series to test")
    else:
        _draw_error_rates(axes[1], trend_rates, trend_rates.level.map(_LEVELS), alpha, correlation)
    if power.empty:
        say(axes[2], "No tested series to base it on")
    else:
        _draw_power(axes[2], power)
    return figure


def sensitivity_figure(grid: xr.Dataset) -> Figure:
    """A row for each headline number and a column for each parameter."""
    rows, columns = max(len(grid.data_vars), 1), len(grid.dims)
    size = (2.2 + 1.5 * max(columns, 2), 0.7 + 1.05 * rows)
    figure, axes = new_figure(rows, columns, size=size, squeeze=False, sharex="col", sharey="row")
    for row, values in zip(axes, grid.data_vars.values(), strict=False):
        row[0].set_ylabel(textwrap.fill(plain(values.long_name), 24), rotation=0, ha="right", va="center")
        if values.units == "%":
            row[0].set_ylim(-4, min(104, 10 + 1.2 * float(values.fillna(0).max())))
        for ax, parameter in zip(row, values.dims, strict=True):
            by_level = values.transpose(parameter, ...).values.reshape(values.sizes[parameter], -1)
            levels = np.arange(len(by_level))
            spread = levels[:, None] + np.linspace(-0.15, 0.15, by_level.shape[1] + 2)[1:-1]
            ax.plot(spread.ravel(), by_level.ravel(), ".", color=BLUE, alpha=0.4, markersize=4)
            ax.plot(levels, np.ma.median(np.ma.masked_invalid(by_level), axis=1), color=ORANGE)
            ax.set_xticks(levels, [plain(level) for level in grid[parameter].values])
    for ax, parameter in zip(axes[-1], grid.dims, strict=True):
        ax.set_xlabel(plain(parameter))
    return figure
