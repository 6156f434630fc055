"""Fit the distributions of the trends' durations and slopes, and run the cohort's tests."""

from gaitdrift.job import Job
from gaitdrift.strides.cohort_tests import cohort_tests, trend_distributions, trends_section


def main(job: Job) -> None:
    tables = {key: job.load_table(key) for key in ("exponents", "segments", "coupling", "windows")}
    tests = cohort_tests(tables, job.params["conditions"], job.params["alpha"], job.rng())
    distributions = trend_distributions(tables["segments"])
    job.save_table(tests, "stride_tests")
    job.save_table(distributions, "trend_distributions")
    section = trends_section(distributions, tables["coupling"], tests, job.params["alpha"], job.caveat)
    section.save(job.outputs["section"])
