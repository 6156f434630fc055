"""List each treadmill trial's speed, age group and mass, from WBDSinfo.xlsx."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.pataky.readers import read_info


def main(job: Job) -> None:
    job.save_tables(trials=read_info(job.files[0]))
