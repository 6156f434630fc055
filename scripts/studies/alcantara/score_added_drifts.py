"""Add drifts of several shapes to a real running trial, and see how well each is recovered."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.alcantara.claims import added_drifts_section
from gaitdrift.studies.alcantara.recovery import added_drifts_table


def main(job: Job) -> None:
    job.save_tables(added_drifts=(table := added_drifts_table(job.load("signal"))))
    added_drifts_section(table).save(job.outputs["section"])
