"""Time-normalise and synchronise one recording's curves, and hand them on as cycles."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.curves import from_datasets, to_dataset
from gaitdrift.waveforms.cycles import as_cycles
from gaitdrift.waveforms.synchronizing import aligned_curves


def main(job: Job) -> None:
    cleaned, reference = from_datasets([job.load("curves")]), next(job.load_each("reference"), None)
    aligned = aligned_curves(cleaned, job.settings, reference)
    job.save(to_dataset(aligned, "aligned curves", along="node"), "curves")
    job.save(as_cycles(aligned), "cycles")
