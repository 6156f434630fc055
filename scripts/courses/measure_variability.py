"""Take each measure's SD about its time course, and test variability and asymmetry across subjects."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.courses.tables import variability_tables
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save_tables(**variability_tables(job.load_table("measures"), from_dataset(job.load("levels")), job.settings))
