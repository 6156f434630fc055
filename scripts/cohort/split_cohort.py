"""Check the tests' error rate on random halves of the cohort."""

from gaitdrift.cohort.splits import split_table
from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    cohort, settings = from_dataset(job.load("levels")), job.settings
    design = cohort.design(settings.design)
    job.save_tables(
        cohort_splits=split_table(design, cohort.measures, settings.cohort.splits, settings.alpha, settings.seed)
    )
