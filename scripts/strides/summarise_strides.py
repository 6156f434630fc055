"""List every series and exponent of a dataset."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.means import exponent_means
from gaitdrift.strides.rows import EXPONENTS, exponent_table, series_tables


def main(job: Job) -> None:
    settings = job.settings
    job.save_tables(**series_tables(job.load_each("trends"), settings.scaling.min_strides))
    job.save_tables(exponents=exponent_table(job.load_each("scaling", EXPONENTS)))
    exponents = job.load_table("exponents")
    job.save_tables(exponent_means=exponent_means(exponents, settings.conditions))
