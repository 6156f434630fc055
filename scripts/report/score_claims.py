"""Gather every section's published claims into reproduction.csv."""

from gaitdrift.engine.job import Job
from gaitdrift.report.page import scorecard


def main(job: Job) -> None:
    job.save_tables(table=scorecard(job.inputs["sections"], job.params["owners"]))
