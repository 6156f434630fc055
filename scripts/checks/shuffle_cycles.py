"""Shuffle the order of a recording's cycles many times, and test each order for trends."""

from gaitdrift.checks.shuffled_cycles import shuffles_dataset
from gaitdrift.cycles.stored import load_series
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save(shuffles_dataset(load_series(job, "cycles"), job.settings, job.rng("shuffle_cycles")))
