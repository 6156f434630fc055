"""Read one subject's curves in one condition from a user's files."""

from gaitdrift.engine.job import Job
from gaitdrift.io.window import read_window


def main(job: Job) -> None:
    recording, notes = read_window("waveforms", job.files, job.read_options, job.dataset)
    job.save(recording, notes=notes)
