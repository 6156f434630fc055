"""Headline numbers across a grid of settings."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.plots.style import BLUE, ORANGE, new_figure, plain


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
