"""Put a recording's accepted stances side by side under each variant."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable
from gaitdrift.detrend import PARAMETER_COUNTS, detrend_cycles, trial_trend
from gaitdrift.force.cycles import accepted_cycles, trial_samples
from gaitdrift.job import Job


def main(job: Job) -> None:
    cycles, signal, options = job.load("cycles"), job.load("signal"), job.params["detrend"]
    model, intercept = options["method"], options["intercept_n"]
    found: dict[tuple[int, int, int], tuple[Array, Array]] = {}
    for plate, component, times_s, force_n in accepted_cycles(cycles):
        found[plate, component, 0] = times_s, force_n
        if len(force_n) > PARAMETER_COUNTS[model] + 1:
            samples = trial_samples(signal, cycles, plate, component, options["trial_samples"])
            level_n = force_n - trial_trend(*samples, model, intercept=intercept)(times_s)
            if options["trial_samples"] == "stance":
                # As in Pataky & Rao's Figure 4, the registered cycles get the mean of the stance samples.
                level_n += samples[1].mean() - level_n.mean()
            found[plate, component, 1] = times_s, level_n
            found[plate, component, 2] = times_s, detrend_cycles(times_s, force_n, model, intercept=intercept)
    variants = ["none", "trial", "cycle"]
    if "aerial_cycles" in job.inputs:
        variants.append("aerial")
        found |= {
            (p, c, 3): (times_s, force_n) for p, c, times_s, force_n in accepted_cycles(job.load("aerial_cycles"))
        }

    most_cycles = max(len(force_n) for _, force_n in found.values())
    values = np.full((2, *cycles.force.shape[:2], len(variants), most_cycles, cycles.sizes["node"]), np.nan)
    for index, (times_s, force_n) in found.items():
        values[:, *index, : len(force_n)] = times_s, force_n
    dims = ("plate", "component", "variant", "cycle", "node")
    coords = {name: cycles[name].variable for name in ("plate", "component", "node")}
    coords["variant"] = variable("variant", variants, "1", "treatment of drift")
    coords["cycle"] = variable("cycle", np.arange(most_cycles) + 1, "1", "number among the accepted stances")
    variables = {
        "force": variable(dims, values[1], "N", "force"),
        "time": variable(dims, values[0], "s", "time since the first sample"),
    }
    job.save(xr.Dataset(variables, coords))
