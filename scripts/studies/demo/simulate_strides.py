"""Simulate one recording's strides, and keep what was planted in them."""

import xarray as xr

from gaitdrift.engine.job import Job
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import strides_of
from gaitdrift.studies.demo.strides import simulate_walk


def main(job: Job) -> None:
    walk = simulate_walk(job.identity["condition"] == "trends", job.rng("simulate_strides"))
    job.save(strides_of(dict(zip(("ST", "SL"), walk.values, strict=True))), "strides")
    trend = variable(("parameter", "stride"), walk.trends, "s or m", "planted trend")
    parameters = {"parameter": variable("parameter", ["ST", "SL"], "1", "gait parameter")}
    job.save(xr.Dataset({"trend": trend}, parameters, {"hurst": walk.hurst, "knots": walk.knots}), "planted")
