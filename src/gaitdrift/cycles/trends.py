"""Trial-level and cycle-level trends of a recording: the form of the `trends` artifacts."""

import numpy as np
import xarray as xr
from scipy.special import stdtr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import DIMS, series_label
from gaitdrift.cycles.series import CycleSeries, RecordingSeries
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings
from gaitdrift.stats import spm
from gaitdrift.stats.trend_tests import FEWEST_FOR_SERIAL, cycle_means_trend
from gaitdrift.stats.trends import fit_line

# Name: units, long name, and whether it has a value at each node.
_FIELDS = {
    "n_cycles": ("1", "accepted cycles", False),
    "trial_slope": ("{value}/{time}", "slope of one line through the series", False),
    "trial_t": ("1", "t statistic of that slope", False),
    "trial_p": ("1", "two-tailed p value of that slope", False),
    "trial_significant": ("1", "1 if the trial-level trend is significant", False),
    "cycle_slope": ("{value}/{time}", "slope at each node", True),
    "cycle_slope_t": ("1", "t statistic of the slope at each node", True),
    "cycle_threshold": ("1", "two-tailed critical t over all nodes", False),
    "cycle_fwhm": ("nodes", "smoothness of the residuals", False),
    "cycle_significant": ("1", "1 if the cycle-level trend is significant anywhere", False),
    "trial_means_slope": ("{value}/{time}", "slope of one line through the cycles' means", False),
    "trial_means_t": ("1", "t statistic of that slope", False),
    "trial_means_p": ("1", "two-tailed p value of that slope", False),
    "trial_means_significant": ("1", "1 if the trend in the cycles' means is significant", False),
    "serial_correlation": ("1", "lag-1 correlation between cycles, averaged over the nodes", False),
    "serial_correlation_se": ("1", "standard error of that average", False),
    "serial_correlation_sd": ("1", "SD of that correlation over the nodes, less sampling error", False),
    "cycle_serial_t": ("1", "t statistic of the slope at each node, allowing for serial correlation", True),
    "cycle_serial_df": ("1", "degrees of freedom of that t curve", False),
    "cycle_serial_threshold": ("1", "two-tailed critical t of that curve", False),
    "cycle_serial_significant": ("1", "1 if that curve is significant anywhere", False),
}

_ROUNDING = 1e-11  # scatter this small beside the values is none


def _trial_level(name: str, slope: Array, t: Array, p: Array, alpha: float) -> dict[str, object]:
    significant = np.nan if np.isnan(p) else p < alpha
    return {f"{name}_slope": slope, f"{name}_t": t, f"{name}_p": p, f"{name}_significant": significant}


def _cycle_level(name: str, test: spm.FieldTest) -> dict[str, object]:
    significant = np.nan if np.isnan(test.threshold) else test.rejected
    return {f"{name}_threshold": test.threshold, f"{name}_significant": significant}


def _tested(series: CycleSeries, alpha: float) -> tuple[dict[str, object], list[str]]:
    line, tests = fit_line(series.trace_times, series.trace), spm.cycle_trend_tests(series.times, series.values, alpha)
    t = line.t if line.residuals.std() > _ROUNDING * np.abs(series.values).max() else line.t * np.nan
    found = {
        **_trial_level("trial", line.slope, t, 2 * stdtr(line.df, -abs(t)), alpha),
        **_trial_level("trial_means", *cycle_means_trend(series.times, series.values), alpha),
        **_cycle_level("cycle", tests.plain),
        **_cycle_level("cycle_serial", tests.serial),
        "cycle_slope": fit_line(series.times, series.values).slope,
        "cycle_slope_t": tests.plain.t,
        "cycle_fwhm": tests.plain.fwhm,
        "cycle_serial_t": tests.serial.t,
        "cycle_serial_df": tests.serial.df,
        "serial_correlation": tests.correlation,
        "serial_correlation_se": tests.correlation_se,
        "serial_correlation_sd": tests.correlation_sd,
    }
    if len(series.values) < FEWEST_FOR_SERIAL:
        return found, [
            *tests.plain.notes,
            f"{len(series.values)} cycles are too few to allow for correlation between cycles",
        ]
    return found, tests.plain.notes


def trends_dataset(recording: RecordingSeries, settings: Settings) -> tuple[xr.Dataset, list[str]]:
    """Every trend test of every series. Also returns what the report should say about them."""
    dims, shape = (*DIMS, "node"), (*recording.shape, recording.node.size)
    values = {name: np.full(shape[: 3 + by_node], np.nan) for name, (_, _, by_node) in _FIELDS.items()}
    remarks, notes = np.full(shape[:3], "", dtype=object), []
    for series in recording.series:
        count, (plate, component, variant, side) = len(series.values), series.key
        found: dict[str, object] = {}
        own = [f"not tested: too few cycles ({count} of {settings.min_cycles} needed)"]
        if count >= settings.min_cycles:
            found, own = _tested(series, settings.alpha)
        for name, value in (found | {"n_cycles": count}).items():
            values[name][series.index] = value
        remarks[series.index] = "; ".join(own)
        place = series_label(plate, component, side) + (", after drift removal" if variant == "aerial" else "")
        notes += [f"{place}: {note}." for note in own]
    variables = {
        name: variable(dims[: values[name].ndim], values[name], recording.filled(units), long_name)
        for name, (units, long_name, _) in _FIELDS.items()
    }
    variables["note"] = variable(DIMS, remarks.astype(str), "1", "cautions")
    return xr.Dataset(variables, recording.frame), notes
