"""Compare one subject's two adjacent conditions with SPM, under each variant."""

from gaitdrift.cycles.comparisons import comparison_dataset
from gaitdrift.cycles.settings import CycleSettings
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save(comparison_dataset(job.load("a"), job.load("b"), job.settings(CycleSettings)))
