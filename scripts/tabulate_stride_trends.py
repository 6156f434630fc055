"""Describe every series, its trend's segments, its windows, and the coupling of stride time and length."""

from gaitdrift.job import Job
from gaitdrift.strides.rows import cohort_tables


def main(job: Job) -> None:
    tables = cohort_tables(job.load_each("trends"), job.params["small_slope"], job.params["scaling.min_strides"])
    for name, table in tables.items():
        job.save_table(table, name)
