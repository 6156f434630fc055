"""Read the hip's and the ankle's acceleration of Karas et al.'s run."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.williams.readers import read_karas


def main(job: Job) -> None:
    hip, ankle = read_karas(job.files[0])
    job.save(hip, "signal")
    job.save(ankle, "ankle")
