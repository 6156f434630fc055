"""Write one simulated walking trial, and the trends that were planted in it."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.studies.demo.wbds_files import walking_datasets


def main(job: Job) -> None:
    signal, planted = walking_datasets(job.settings.seed, Recording(**job.identity))
    job.save(signal, "signal")
    job.save(planted, "planted")
