"""Shuffle the order of a recording's cycles many times, and test each order for trends."""

from gaitdrift.checks.shuffled_cycles import shuffles_dataset
from gaitdrift.cycles.stored import load_cycles
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save(shuffles_dataset(load_cycles(job, "cycles"), job.settings, job.rng("shuffle_cycles")))
