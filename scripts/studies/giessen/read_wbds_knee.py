"""Read the knee flexion of one `ang.txt` file."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.studies.giessen.readers import read_knees


def main(job: Job) -> None:
    curves, notes = read_knees(job.files[0], Recording(**job.identity), job.load_table("trials"))
    job.save(curves, notes=notes)
