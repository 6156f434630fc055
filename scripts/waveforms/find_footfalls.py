"""Find the foot contacts in the force that was recorded with one recording's curves."""

from gaitdrift.engine.job import Job
from gaitdrift.force.footfalls import footfalls_dataset


def main(job: Job) -> None:
    job.save(footfalls_dataset(job.files, job.read_options, job.dataset))
