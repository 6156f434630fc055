"""Say what removing the plates' drift did."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import drift_section


def main(job: Job) -> None:
    drift_section(job.load_table("drift"), job.settings.drift.method, job.caveat).save(job.outputs["headlines"])
