"""Fit the distributions of the trends, and run the paper's tests on the cohort and its surrogates."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.kozlowska.segments import trend_distributions
from gaitdrift.studies.kozlowska.stride_tests import stride_tests
from gaitdrift.studies.kozlowska.surrogate_tests import surrogate_tests


def main(job: Job) -> None:
    conditions, alpha, tables = job.settings.conditions, job.settings.alpha, job.load_tables()
    job.save_tables(
        stride_tests=stride_tests(tables, conditions, alpha, job.rng("run_stride_tests")),
        trend_distributions=trend_distributions(tables["trend_segments"]),
        surrogate_tests=surrogate_tests(list(job.load_each("surrogates")), tables, conditions, alpha),
    )
