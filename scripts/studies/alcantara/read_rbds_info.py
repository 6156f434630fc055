"""List each runner's mass."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.alcantara.readers import read_masses


def main(job: Job) -> None:
    job.save_tables(runners=read_masses(job.files))
