"""Turn a force recording's stances into stride series."""

from gaitdrift.job import Job
from gaitdrift.strides.from_force import strides_dataset


def main(job: Job) -> None:
    job.save(strides_dataset(job.load("cycles")))
