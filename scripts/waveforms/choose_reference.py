"""Settle what aligning needs from the whole cohort."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.synchronizing import reference_dataset


def main(job: Job) -> None:
    job.save(reference_dataset(from_datasets(job.load_each("curves")), job.settings))
