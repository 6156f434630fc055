"""List each treadmill trial's speed, age group and mass, from WBDSinfo.xlsx."""

from gaitdrift.job import Job
from gaitdrift.readers.wbds import read_info


def main(job: Job) -> None:
    job.save_table(read_info(job.path("workbook")))
