"""Measure the tests' error rates and power in noise that is laid out like this dataset."""

from gaitdrift.checks.simulations import simulated_tables
from gaitdrift.cycles.rates import load_group
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    settings = job.settings
    trends, comparisons, timing = load_group(job, "trends", "comparisons", "chance_trends")
    job.save_tables(**simulated_tables(trends, comparisons, timing, settings, job.rng))
