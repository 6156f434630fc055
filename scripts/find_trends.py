"""Test a recording for trial-level and cycle-level trends."""

import numpy as np
import xarray as xr
from scipy import stats

from gaitdrift.artifacts import notes_of, variable
from gaitdrift.detrend import slopes
from gaitdrift.force.cycles import accepted_cycles, trial_samples
from gaitdrift.job import Job
from gaitdrift.spm import cycle_trend_test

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
}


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
                p = 2 * stats.t.sf(abs(line.t), line.df)
                test = cycle_trend_test(times_s, force_n, alpha)
                notes += [f"{place}: {note}." for note in test.notes]
                found |= {
                    "trial_slope": line.slope,
                    "trial_t": line.t,
                    "trial_p": p,
                    "trial_significant": np.nan if np.isnan(p) else p < alpha,
                    "cycle_slope": slopes(times_s, force_n).slope,
                    "cycle_slope_t": test.t,
                    "cycle_threshold": test.threshold,
                    "cycle_fwhm": test.fwhm,
                    "cycle_significant": np.nan if np.isnan(test.threshold) else test.rejected,
                }
            for field, value in found.items():
                values[field][plate, component, variant] = value

    variables = {name: variable(dims[: array.ndim], array, *FIELDS[name][:2]) for name, array in values.items()}
    job.save(xr.Dataset(variables, coords), notes=notes)
