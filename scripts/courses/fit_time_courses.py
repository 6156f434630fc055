"""Take each block's first and last epoch, fit its time course, and compare them across subjects."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.courses.tables import course_tables
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save_tables(**course_tables(job.load_table("measures"), from_dataset(job.load("levels")), job.settings))
