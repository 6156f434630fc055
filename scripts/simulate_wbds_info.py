"""Write the simulated cohort's subject table."""

from gaitdrift.job import Job
from gaitdrift.simulate.wbds_files import info_workbook
from gaitdrift.sources.wbds import catalogue


def main(job: Job) -> None:
    recordings = catalogue(job.params["walking_cohort.subjects"])
    job.outputs["workbook"].write_bytes(info_workbook(job.params["seed"], recordings))
