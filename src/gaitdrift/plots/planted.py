"""Planted trends beside the ones that were found."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gaitdrift.plots.style import BLUE, GREY, new_figure

_SERIES = ["subject", "condition", "plate", "component"]


def planted_figure(table: pd.DataFrame, slopes: pd.DataFrame) -> Figure:
    figure, (curve, drift, cycle) = new_figure(1, 3, size=(10, 3.4))
    # Sensor drift also moves the edges of stance, so the example is one without it, if there is one.
    sizes = table.planted_cycle_trend_n_s.abs() - table.planted_drift_n_s.abs()
    example = table.loc[sizes.idxmax()]
    found = slopes[(slopes[_SERIES] == example[_SERIES]).all(axis=1)]
    planted_n_s = example.planted_drift_n_s + example.planted_cycle_trend_n_s * np.sin(2 * np.pi * found.node / 100)
    curve.plot(found.node, planted_n_s, "k--", label="planted")
    curve.plot(found.node, found.cycle_slope, color=BLUE, label="found, cycle level")
    curve.plot(found.node, found.trial_slope, color=GREY, label="found, trial level")
    title = f"One series: {example.subject} {example.condition}, {example.component}"
    curve.set(title=title, xlabel="Stance (%)", ylabel="Slope (N/s)")
    curve.legend()
    panels = (
        (drift, "Sensor drift, all series", "planted_drift_n_s", "found_trial_slope_n_s"),
        (cycle, "Cycle-level trend, all series", "planted_cycle_trend_n_s", "found_cycle_trend_n_s"),
    )
    for ax, title, x, y in panels:
        ax.axline((0, 0), slope=1, color="k", linestyle="--", linewidth=0.8)
        for component, rows in table.groupby("component"):
            ax.plot(rows[x], rows[y], "o", markersize=4, alpha=0.6, label=component)
        ax.set(title=title, xlabel="Planted (N/s)", ylabel="Found (N/s)")
    cycle.legend()
    return figure
