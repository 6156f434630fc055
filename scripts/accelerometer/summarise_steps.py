"""List a dataset's steps, bouts and variability."""

from gaitdrift.accelerometer.tables import step_tables
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save_tables(**step_tables(job.load_together("contacts", "variability")))
