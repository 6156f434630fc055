"""Read the dryft package's sample, which is vertical force alone."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.alcantara.readers import read_dryft_sample


def main(job: Job) -> None:
    job.save(read_dryft_sample(job.files[0]))
