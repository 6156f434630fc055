"""Read the mean cycle of each knee at one speed."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.fukuchi.readers import read_knees


def main(job: Job) -> None:
    job.save(read_knees(job.files[0], job.params["speed_m_s"]))
