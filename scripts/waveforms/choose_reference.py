"""Settle what aligning needs from the whole cohort."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.by_hand import reasons_by_hand
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.synchronizing import reference_dataset


def main(job: Job) -> None:
    cleaned, entries = list(job.load_each("curves")), job.left_out
    job.save(reference_dataset(from_datasets(cleaned), job.settings, reasons_by_hand(entries, cleaned)))
