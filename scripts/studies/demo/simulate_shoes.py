"""Write one subject's simulated knee curves in one shoe."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.studies.demo.knee import simulated_shoes_dataset


def main(job: Job) -> None:
    job.save(simulated_shoes_dataset(job.settings.seed, Recording(**job.identity), job.params["trials"]))
