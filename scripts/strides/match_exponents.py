"""Estimate the exponents on stretches of one length, so that they can be compared."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.matching import matched_table


def main(job: Job) -> None:
    settings = job.settings
    table = matched_table(job.load_tables()["exponents"], job.load_each("trends"), settings.scaling, settings.mars)
    job.save_tables(exponents_matched=table)
