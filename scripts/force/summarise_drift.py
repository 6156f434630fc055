"""List each plate's drift, and say what removing it did."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import drift_section
from gaitdrift.force.settings import ForceSettings
from gaitdrift.force.tables import CONTACTS, PHASES, drift_table


def main(job: Job) -> None:
    stances = (job.load_each(key, CONTACTS) for key in ("before", "after"))
    job.save_tables(drift=drift_table(zip(job.load_each("corrected", PHASES), *stances, strict=True)))
    method = job.settings(ForceSettings).drift.method
    drift_section(job.load_table("drift"), method, job.caveat).save(job.outputs["headlines"])
