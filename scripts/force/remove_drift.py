"""Remove the drift that each plate shows while it is unloaded, from all of its components."""

from gaitdrift.engine.job import Job
from gaitdrift.force.correction import without_drift


def main(job: Job) -> None:
    signal, raw = job.load("signal"), job.load("raw", ("force", "plate", "component"))
    corrected, notes = without_drift(signal, raw, **vars(job.settings.drift))
    job.save(corrected, notes=notes)
