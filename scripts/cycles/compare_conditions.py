"""Compare one subject's two adjacent conditions with SPM, under each variant."""

from gaitdrift.cycles.comparisons import comparison_dataset
from gaitdrift.cycles.stored import load_series
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    job.save(comparison_dataset(load_series(job, "a"), load_series(job, "b"), job.settings))
