"""Compare two adjacent conditions again in each shuffled order."""

from gaitdrift.checks.settings import CheckSettings
from gaitdrift.checks.shuffled_pairs import changes_dataset
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save(changes_dataset(job.load("a"), job.load("b"), job.settings(CheckSettings)))
