"""Estimate a recording's scaling exponents, with their intervals."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.exponents import exponents_dataset
from gaitdrift.strides.series import series_of


def main(job: Job) -> None:
    settings = job.settings
    job.save(exponents_dataset(series_of(job.load("trends")), settings.scaling, settings.seed))
