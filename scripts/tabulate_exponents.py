"""Gather every recording's exponents."""

from gaitdrift.force.rows import IDENTITY, rows_of, table_of
from gaitdrift.job import Job
from gaitdrift.strides.exponents import NUMBERS


def main(job: Job) -> None:
    values = [*NUMBERS, "flag"]
    parts = (rows_of(artifact, values, [*IDENTITY, "speed_m_s"]) for artifact in job.load_each("exponents"))
    job.save_table(table_of(parts, [*IDENTITY, "parameter", "series", "estimator", *values, "speed_m_s"]))
