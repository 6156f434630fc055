"""Put the tests across subjects into the report."""

from gaitdrift.cohort.section import cohort_section
from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report


def main(job: Job) -> None:
    cohort, settings = from_dataset(job.load("levels")), job.settings
    tables = {name: for_the_report(table) for name, table in job.load_tables().items()}
    cohort_section(cohort, cohort.design(settings.design), tables, settings.alpha).save(job.outputs["section"])
