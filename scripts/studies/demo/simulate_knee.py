"""Write one subject's simulated knee curves in one condition, and what was planted in them."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.studies.demo.knee import simulated_knee_dataset


def main(job: Job) -> None:
    job.save(simulated_knee_dataset(job.settings.seed, Recording(**job.identity), job.settings.knee_cohort.trials))
