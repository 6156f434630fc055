"""Read one table of strides from a user's files."""

from gaitdrift.engine.job import Job
from gaitdrift.io.window import read_window


def main(job: Job) -> None:
    recording, notes = read_window("strides", job.files, job.read_options, job.dataset)
    job.save(recording, notes=notes)
