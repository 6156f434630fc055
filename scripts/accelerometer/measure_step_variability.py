"""Measure the mean, the CV and the DFA exponent of one recording's steps and strides."""

from gaitdrift.accelerometer.steps import step_table
from gaitdrift.accelerometer.variability import measure_variability
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    steps = step_table(job.load("steps"))
    job.save(measure_variability(steps, job.settings, job.rng("measure_step_variability")))
