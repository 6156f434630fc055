"""Measure the mean, the CV and the DFA exponent of one recording's steps and strides."""

from gaitdrift.accelerometer.steps import step_table
from gaitdrift.accelerometer.variability import measure_variability
from gaitdrift.job import Job


def main(job: Job) -> None:
    job.save(measure_variability(step_table(job.load("steps")), job.params, job.rng()))
