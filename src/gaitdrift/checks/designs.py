"""Choose what to simulate from a dataset's tables, and turn the counts of significant runs into tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.checks.null_rates import SeriesDesign, Tally
from gaitdrift.checks.scenarios import MOST_NODES
from gaitdrift.io.rows import IDENTITY
from gaitdrift.stats.proportions import wilson_percent

_SERIES = [*IDENTITY, "plate", "side", "component"]
_FEWEST_RUNS = 2000
_LEAST_THINNED_FWHM = 3.0  # nodes


def side_runs(runs: int) -> int:
    """How many runs the lesser simulations get. They need less precision than the rate of false differences."""
    return max(runs // 5, min(runs, _FEWEST_RUNS))


def rounded_fwhm(fwhm: float, nodes: int) -> float:
    """Round a smoothness to two digits, so that similar designs can share their noise.

    A series that has no estimate of smoothness is simulated as cycles that differ only by a constant.
    """
    return float(f"{np.fmin(fwhm, 100 * nodes):.2g}")


def simulated_fwhm(fwhm: float, nodes: int) -> float:
    """The smoothness in nodes once a long curve is simulated on `MOST_NODES`.

    A smooth curve's error rates do not depend on how finely it is sampled. Noise that would be too rough for the fewer
    nodes is kept at the FWHM that they can still show, or at its own if that is less.
    """
    if nodes <= MOST_NODES:
        return fwhm
    return max(fwhm * (MOST_NODES - 1) / (nodes - 1), min(fwhm, _LEAST_THINNED_FWHM))


def with_true_correlations(trends: pd.DataFrame) -> pd.DataFrame:
    """Take the estimates' own scatter out of the serial correlations: simulated as real, it would inflate every rate.

    Each series is drawn towards the dataset's mean, and all get the median SD along stance. None known means 0.
    """
    known = trends.dropna(subset="serial_correlation")
    if known.empty:
        return trends.assign(serial_correlation=0.0, serial_correlation_sd=0.0)
    mean, scatter = known.serial_correlation.mean(), known.serial_correlation.var()
    real = np.sqrt(max(1 - (known.serial_correlation_se**2).mean() / scatter, 0)) if scatter > 0 else 0.0
    return trends.assign(
        serial_correlation=mean + real * (trends.serial_correlation.fillna(mean) - mean),
        serial_correlation_sd=known.serial_correlation_sd.median(),
    )


def _without_plate_drift(rows: pd.DataFrame, trends: pd.DataFrame) -> pd.DataFrame:
    """Take the serial correlations from the force after drift removal, where there is such.

    A line leaves a curved drift in the residuals, and there it passes for a correlation near 1.
    """
    aerial = trends[trends.variant == "aerial"].dropna(subset="serial_correlation")
    columns = ["serial_correlation", "serial_correlation_se", "serial_correlation_sd"]
    corrected = rows[_SERIES].merge(aerial, on=_SERIES, how="left")
    return rows.assign(**{name: corrected[name].fillna(rows[name]) for name in columns})


def series_designs(trends: pd.DataFrame, timing: pd.DataFrame, nodes: int) -> dict[tuple[str, ...], SeriesDesign]:
    """Every series that was tested for trends, by subject, condition, trial, foot and component."""
    tested = trends[(trends.variant == "none") & trends.cycle_threshold.notna()]
    rows = tested.merge(timing[timing.variant == "none"], on=_SERIES, suffixes=("", "_again"))
    rows = with_true_correlations(_without_plate_drift(rows, trends))
    return {
        tuple(row[name] for name in _SERIES): SeriesDesign(
            cycles=int(row["n_cycles"]),
            fwhm=rounded_fwhm(simulated_fwhm(row["cycle_fwhm"], nodes), nodes),
            start_s=row["start_s"],
            cycle_s=row["cycle_s"],
            stance_fraction=row["stance_fraction"],
            correlation=row["serial_correlation"],
            correlation_sd=row["serial_correlation_sd"],
            cut_slope_sd_s=row["cut_slope_n_s"] / row["sd_n"] if row["sd_n"] else 0.0,
        )
        for row in rows.to_dict("records")
    }


def pair_designs(
    comparisons: pd.DataFrame, series: Mapping[tuple[str, ...], SeriesDesign], nodes: int
) -> list[tuple[SeriesDesign, SeriesDesign]]:
    """Every comparison that was made without detrending, of two series that were tested for trends."""
    pairs = []
    for row in comparisons[(comparisons.variant == "none") & comparisons.threshold.notna()].to_dict("records"):
        keys = {
            side: (
                row["subject"],
                row[f"condition_{side}"],
                row[f"trial_{side}"],
                row["plate"],
                row["side"],
                row["component"],
            )
            for side in "ab"
        }
        if all(key in series for key in keys.values()):
            fwhm = rounded_fwhm(simulated_fwhm(row["fwhm"], nodes), nodes)
            a, b = (replace(series[key], fwhm=fwhm, compared=int(row[f"n_{side}"])) for side, key in keys.items())
            pairs.append((a, b))
    return pairs


def rate_columns(name: str, count: int, runs: int) -> dict[str, Any]:
    """A rate out of 1, with Wilson's 95 % interval for its Monte Carlo error."""
    rate = wilson_percent(count, runs)
    return {"runs": runs, name: count / runs, "ci_low": rate["ci_low"] / 100, "ci_high": rate["ci_high"] / 100}


def rate_table(tallies: Sequence[Tally], labels: Sequence[str], first: str) -> pd.DataFrame:
    """A row for each tallied test. The column `first` leads, and the other labels follow the rates."""
    rows = [
        dict(zip(labels, key, strict=True)) | rate_columns("rejection_rate", tally.rejections[key], runs)
        for tally in tallies
        for key, runs in tally.runs.items()
    ]
    others = [label for label in labels if label != first]
    return pd.DataFrame(rows, columns=[first, "runs", "rejection_rate", "ci_low", "ci_high", *others])
