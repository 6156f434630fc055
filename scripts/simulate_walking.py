"""Write one simulated walking trial, and the trends that were planted in it."""

import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.force.signal import COMPONENTS
from gaitdrift.job import Job
from gaitdrift.recording import Recording
from gaitdrift.simulate.wbds_files import force_text, trial_of


def main(job: Job) -> None:
    trial = trial_of(job.params["seed"], Recording(**job.identity))
    job.outputs["file"].write_text(force_text(trial))
    planted = {
        "drift": variable("component", trial.drift_n_s, "N/s", "planted sensor drift"),
        "cycle_trend": variable("component", trial.cycle_trend_n_s, "N/s", "planted amplitude of sin(2π stance)"),
    }
    job.save(xr.Dataset(planted, {"component": variable("component", list(COMPONENTS), "1", "component")}), "planted")
