"""Read one subject's curves in one condition from a user's files."""

from gaitdrift.engine.job import Job
from gaitdrift.io.readers.recordings import read_recording


def main(job: Job) -> None:
    recording, notes = read_recording("waveforms", job.files, job.params, job.dataset)
    job.save(recording, notes=notes)
