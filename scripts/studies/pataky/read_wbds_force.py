"""Read one `grf.txt` file of the walking dataset."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.studies.pataky.readers import read_forces


def main(job: Job) -> None:
    job.save(read_forces(job.files[0], Recording(**job.identity), job.load_table("trials")))
