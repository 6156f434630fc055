"""Test each effect of the design across subjects, under each variant."""

from gaitdrift.cohort.comparisons import to_dataset
from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.cohort.testing import run_tests
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    cohort, settings = from_dataset(job.load("levels")), job.settings
    design, results, tables = run_tests(cohort, settings)
    job.save(to_dataset(results, cohort.measures, design), "curves")
    job.save_tables(**tables)
