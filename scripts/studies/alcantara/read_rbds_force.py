"""Read one `forces.txt` file of the running dataset."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.alcantara.readers import read_rbds


def main(job: Job) -> None:
    job.save(read_rbds(job.files[0]))
