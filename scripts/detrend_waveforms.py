"""Test one recording's aligned curves for drift from trial to trial, and remove it."""

from gaitdrift.job import Job
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.trends import detrended_dataset


def main(job: Job) -> None:
    artifact = detrended_dataset(
        from_datasets([job.load("curves")]),
        alpha=job.params["alpha"],
        min_cycles=job.params["min_cycles"],
        model=job.params["detrend.method"],
        intercept=job.params["detrend.intercept_n"],
    )
    job.save(artifact)
