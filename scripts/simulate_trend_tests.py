"""Measure how often each trend test finds a trend in noise that is laid out like this dataset."""

from gaitdrift.chance.null_rates import trend_test_rates
from gaitdrift.force.cohort import load_group, marked_with_group
from gaitdrift.force.designs import rate_table, series_designs, side_runs
from gaitdrift.job import Job


def main(job: Job) -> None:
    (trends, timing), nodes = load_group(job, "trends", "timing"), job.params["stance.nodes"]
    tally = trend_test_rates(
        list(series_designs(trends, timing, nodes).values()),
        side_runs(job.params["force_checks.runs"]),
        job.rng(),
        nodes=nodes,
        alpha=job.params["alpha"],
        correlation=job.params["force_checks.serial_correlation"],
    )
    marked_with_group(job).save_table(rate_table([tally], ["scenario", "level"], "level"))
