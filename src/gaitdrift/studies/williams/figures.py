"""The three figures of Williams et al."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.plots import (
    draw_fluctuation,
    draw_fluctuations,
    draw_series,
    fluctuation_curves,
    legend_above,
)
from gaitdrift.report.style import BLUE, GREY, new_figure


def series_figure(steps: pd.DataFrame) -> Figure:
    """Figure 1: each variable, step by step."""
    names = [name for name in UNITS if steps[name].count()] or ["step_time"]
    figure, axes = new_figure(len(names), size=(9, 0.6 + 1.6 * len(names)), sharex=True, squeeze=False)
    for ax, name in zip(axes[:, 0], names, strict=True):
        draw_series(ax, steps, name)
    legend_above(axes[0, 0])
    axes[-1, 0].set_xlabel("Time (s)")
    return figure


def fluctuation_figure(variability: xr.Dataset, gait: str) -> Figure:
    """Figure 2: each variable's fluctuation function."""
    figure, ax = new_figure(size=(5.5, 4))
    draw_fluctuations(ax, variability, gait)
    return figure


def shuffled_figure(variability: xr.Dataset, gait: str) -> Figure:
    """Figure 3: contact time, in order and shuffled."""
    figure, ax = new_figure(size=(5.5, 4))
    for curve in fluctuation_curves(variability, gait):
        if curve.parameter == "contact_time":
            draw_fluctuation(ax, curve, "Contact time", BLUE)
            draw_fluctuation(ax, curve, "Shuffled", GREY, shuffled=True)
    return figure
