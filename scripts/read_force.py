"""Read one force recording from a user's files."""

from gaitdrift.job import Job
from gaitdrift.readers.recordings import read_recording


def main(job: Job) -> None:
    recording, notes = read_recording("force", job.paths("files"), job.params, job.dataset)
    job.save(recording, notes=notes)
