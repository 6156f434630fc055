"""Fit the distributions of the trends, test the cohort, and hold its surrogates against its data."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.cohort_tests import cohort_tests, trend_distributions
from gaitdrift.strides.surrogate_tables import gather, surrogate_tests


def main(job: Job) -> None:
    settings, tables, found = job.settings, job.load_tables(), gather(job.load_each("surrogates"))
    tests = cohort_tests(tables, settings.conditions, settings.alpha, job.rng("run_stride_tests"))
    fits = trend_distributions(tables["trend_segments"])
    job.save_tables(stride_tests=tests, trend_distributions=fits)

    tests = surrogate_tests(found, tables, settings.conditions, settings.alpha)
    job.save_tables(surrogate_exponents=found.exponents, surrogate_coupling=found.coupling, surrogate_tests=tests)
