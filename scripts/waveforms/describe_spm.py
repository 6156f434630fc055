"""Set the published SPM tests of a cohort's curves beside gaitdrift's own."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.waveforms.section import fields_section


def main(job: Job) -> None:
    published = for_the_report(job.load_table("spm"))
    tests, regions = job.load_table("cohort_tests"), job.load_table("cohort_clusters")
    fields_section(published, tests, regions, job.caveat).save(job.outputs["section"])
