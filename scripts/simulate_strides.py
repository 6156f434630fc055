"""Simulate one recording's strides, and keep what was planted in them."""

import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.job import Job
from gaitdrift.simulate.strides import simulate_walk
from gaitdrift.strides.series import strides_of


def main(job: Job) -> None:
    walk = simulate_walk(job.params["with_trends"], job.rng())
    time_s, length_m = walk.values
    job.save(strides_of({"ST": time_s, "SL": length_m}), "strides")
    truth = xr.Dataset(
        {"trend": variable(("parameter", "stride"), walk.trends, "s or m", "planted trend")},
        {"parameter": variable("parameter", ["ST", "SL"], "1", "gait parameter")},
        {"hurst": walk.hurst, "knots": walk.knots},
    )
    job.save(truth, "planted")
