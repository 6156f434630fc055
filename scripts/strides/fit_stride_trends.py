"""Fit a piecewise linear trend to each parameter of a stride series."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.series import trends_dataset


def main(job: Job) -> None:
    trends, notes = trends_dataset(job.load("strides"), job.settings.mars)
    job.save(trends, notes=notes)
