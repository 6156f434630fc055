"""List each plate's drift, and its contact times before and after."""

from gaitdrift.engine.job import Job
from gaitdrift.force.tables import OF_DRIFT, drift_table


def main(job: Job) -> None:
    job.save_tables(drift=drift_table(job.load_together("corrected", "before", "after", only=OF_DRIFT)))
