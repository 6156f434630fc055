"""Hold the cohort's rates against those that Pataky & Rao printed."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.pataky.claims import cohort_section


def main(job: Job) -> None:
    cohort_section(job.load_tables(), job.caveat).save(job.outputs["section"])
