"""Test a recording for trial-level and cycle-level trends."""

import numpy as np
import xarray as xr
from scipy.special import stdtr

from gaitdrift.arrays import Array
from gaitdrift.artifacts import notes_of, variable
from gaitdrift.detrend import slopes
from gaitdrift.force.cycles import accepted_cycles, trial_samples
from gaitdrift.job import Job
from gaitdrift.spm import FieldTest, cycle_trend_tests
from gaitdrift.trend_tests import FEWEST_FOR_SERIAL, cycle_means_trend

# Name: units, long name, and whether it has a value at each node.
FIELDS = {
    "n_cycles": ("1", "accepted stances", False),
    "trial_slope": ("N/s", "slope of one line through the series", False),
    "trial_t": ("1", "t statistic of that slope", False),
    "trial_p": ("1", "two-tailed p value of that slope", False),
    "trial_significant": ("1", "1 if the trial-level trend is significant", False),
    "cycle_slope": ("N/s", "slope at each node", True),
    "cycle_slope_t": ("1", "t statistic of the slope at each node", True),
    "cycle_threshold": ("1", "two-tailed critical t over all nodes", False),
    "cycle_fwhm": ("nodes", "smoothness of the residuals", False),
    "cycle_significant": ("1", "1 if the cycle-level trend is significant anywhere", False),
    "trial_means_slope": ("N/s", "slope of one line through the cycles' means", False),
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


def trial_level(name: str, slope: Array, t: Array, p: Array, alpha: float) -> dict[str, object]:
    significant = np.nan if np.isnan(p) else p < alpha
    return {f"{name}_slope": slope, f"{name}_t": t, f"{name}_p": p, f"{name}_significant": significant}


def cycle_level(name: str, test: FieldTest) -> dict[str, object]:
    significant = np.nan if np.isnan(test.threshold) else test.rejected
    return {f"{name}_threshold": test.threshold, f"{name}_significant": significant}


def main(job: Job) -> None:
    sources = {"none": (job.load("cycles"), job.load("signal"))}
    if "aerial_cycles" in job.inputs:
        sources["aerial"] = job.load("aerial_cycles"), job.load("aerial_signal")
    coords = {name: sources["none"][0][name].variable for name in ("plate", "component", "node")}
    coords["variant"] = variable("variant", list(sources), "1", "treatment of drift")
    dims = ("plate", "component", "variant", "node")
    shape = [coords[name].size for name in dims]
    values = {name: np.full(shape[: 3 + by_node], np.nan) for name, (_, _, by_node) in FIELDS.items()}
    alpha, notes = job.params["alpha"], []

    for variant, (name, (cycles, signal)) in enumerate(sources.items()):
        notes += notes_of(cycles)
        for plate, component, times_s, force_n in accepted_cycles(cycles):
            place = f"Plate {cycles.plate.values[plate]}, {cycles.component.values[component]}"
            place += ", after drift removal" * (name == "aerial")
            found: dict[str, object] = {"n_cycles": len(force_n)}
            if len(force_n) < job.params["min_cycles"]:
                notes.append(f"{place}: too few cycles to test ({len(force_n)} of {job.params['min_cycles']} needed).")
            else:
                line = slopes(*trial_samples(signal, cycles, plate, component, job.params["detrend.trial_samples"]))
                tests = cycle_trend_tests(times_s, force_n, alpha)
                notes += [f"{place}: {note}." for note in tests.plain.notes]
                if len(force_n) < FEWEST_FOR_SERIAL:
                    notes.append(f"{place}: {len(force_n)} cycles are too few to allow for serial correlation.")
                found |= {
                    **trial_level("trial", line.slope, line.t, 2 * stdtr(line.df, -abs(line.t)), alpha),
                    **trial_level("trial_means", *cycle_means_trend(times_s, force_n), alpha),
                    **cycle_level("cycle", tests.plain),
                    **cycle_level("cycle_serial", tests.serial),
                    "cycle_slope": slopes(times_s, force_n).slope,
                    "cycle_slope_t": tests.plain.t,
                    "cycle_fwhm": tests.plain.fwhm,
                    "cycle_serial_t": tests.serial.t,
                    "cycle_serial_df": tests.serial.df,
                    "serial_correlation": tests.correlation,
                    "serial_correlation_se": tests.correlation_se,
                    "serial_correlation_sd": tests.correlation_sd,
                }
            for field, value in found.items():
                values[field][plate, component, variant] = value

    variables = {name: variable(dims[: array.ndim], array, *FIELDS[name][:2]) for name, array in values.items()}
    job.save(xr.Dataset(variables, coords), notes=notes)
