"""List each plate's drift, and say what removing it did."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import drift_section
from gaitdrift.force.tables import OF_DRIFT, drift_table


def main(job: Job) -> None:
    job.save_tables(drift=drift_table(job.load_together("corrected", "before", "after", only=OF_DRIFT)))
    method = job.settings.drift.method
    drift_section(job.load_table("drift"), method, job.caveat).save(job.outputs["headlines"])
