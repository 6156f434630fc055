"""Make a recording's surrogates, and measure their exponents, trends and coupling."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.ensembles import surrogates_dataset
from gaitdrift.strides.series import series_of


def main(job: Job) -> None:
    job.save(surrogates_dataset(series_of(job.load("trends")), job.settings, job.rng("make_surrogates")))
