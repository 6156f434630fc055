"""The trends that were planted in the simulated walking cohort, beside those that were found."""

import itertools
from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.report.section import Section
from gaitdrift.report.style import BLUE, GREY, legend_below, new_figure
from gaitdrift.studies.demo.walking import split_slopes


def trends_found(recordings: Iterable[tuple[xr.Dataset, xr.Dataset]]) -> pd.DataFrame:
    """From each recording's `planted` and `trends` artifacts."""
    rows = []
    for planted, trends in recordings:
        for (foot, plate), component in itertools.product(enumerate(trends.plate.values), trends.component.values):
            truth, found = (
                planted.sel(component=component),
                trends.isel(foot=foot).sel(component=component, variant="none"),
            )
            level_n_s, amplitude_n_s = split_slopes(found.cycle_slope.values)
            labels = {"subject": trends.subject, "condition": trends.condition, "plate": plate, "component": component}
            values = {
                "planted_drift_n_s": float(truth.drift),
                "found_trial_slope_n_s": float(found.trial_slope),
                "found_mean_cycle_slope_n_s": level_n_s,
                "planted_cycle_trend_n_s": float(truth.cycle_trend),
                "found_cycle_trend_n_s": amplitude_n_s,
                "trial_significant": bool(found.trial_significant == 1),
                "cycle_significant": bool(found.cycle_significant == 1),
            }
            rows.append(labels | values)
    return pd.DataFrame(rows)


def planted_trends_section(table: pd.DataFrame) -> Section:
    planted = (table.planted_drift_n_s != 0) | (table.planted_cycle_trend_n_s != 0)
    error_n_s = np.sqrt(np.mean((table.found_cycle_trend_n_s - table.planted_cycle_trend_n_s) ** 2))
    section = Section("What was simulated, and what was found")
    section.findings.append(
        f"The cycle-level test finds a trend in {table.cycle_significant[planted].sum()} of the {planted.sum()} "
        f"simulated series that have one, and in {table.cycle_significant[~planted].sum()} of the {(~planted).sum()} "
        f"that have none. It estimates the size of the cycle-level trend with an RMS error of {error_n_s:.2f} N/s. "
        f"The largest such trend is {table.planted_cycle_trend_n_s.abs().max():.1f} N/s."
    )
    section.text(
        "Two trends were simulated. Sensor drift shifts the whole signal steadily. The cycle-level trend raises "
        "one half of stance while it lowers the other, so one line through the trial cannot see it. Drift also "
        "moves the instants at which the force crosses the threshold, which adds slope near the ends of stance."
    )
    section.figure("planted", "The slopes that were simulated, and those that were found.")
    section.table(table, "The simulated (“planted”) and found slopes of every series, in N/s.", folded=True)
    return section


def planted_figure(table: pd.DataFrame, slopes: pd.DataFrame) -> Figure:
    figure, (curve, drift, cycle) = new_figure(1, 3, size=(10, 3.4))
    # Sensor drift also moves the edges of stance, so the example is one without it, if there is one.
    sizes = table.planted_cycle_trend_n_s.abs() - table.planted_drift_n_s.abs()
    example = table.loc[sizes.idxmax()]
    series = ["subject", "condition", "plate", "component"]
    found = slopes[(slopes[series] == example[series]).all(axis=1)]
    planted_n_s = example.planted_drift_n_s + example.planted_cycle_trend_n_s * np.sin(2 * np.pi * found.node / 100)
    curve.plot(found.node, planted_n_s, "k--", label="simulated")
    curve.plot(found.node, found.cycle_slope, color=BLUE, label="found, cycle level")
    curve.plot(found.node, found.trial_slope, color=GREY, label="found, trial level")
    title = f"One series: {example.subject} {example.condition}, {example.component}"
    curve.set(title=title, xlabel="Stance (%)", ylabel="Slope (N/s)")
    legend_below(curve)
    panels = (
        (drift, "Sensor drift, all series", "planted_drift_n_s", "found_trial_slope_n_s"),
        (cycle, "Cycle-level trend, all series", "planted_cycle_trend_n_s", "found_cycle_trend_n_s"),
    )
    for ax, title, x, y in panels:
        ax.axline((0, 0), slope=1, color="k", linestyle="--", linewidth=0.8)
        for component, rows in table.groupby("component"):
            ax.plot(rows[x], rows[y], "o", markersize=4, alpha=0.6, label=component)
        ax.set(title=title, xlabel="Simulated (N/s)", ylabel="Found (N/s)")
    legend_below(cycle)
    return figure
