"""Compare two adjacent conditions again in each shuffled order."""

from dataclasses import replace

from gaitdrift.checks.shuffled_pairs import changes_dataset
from gaitdrift.cycles.stored import load_series
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    # Each recording's own random numbers give the orders that its trends were tested in.
    rngs = [replace(job, name=job.inputs[key][0].stem).rng("shuffle_cycles") for key in "ab"]
    job.save(changes_dataset(load_series(job, "a"), load_series(job, "b"), job.settings, rngs))
