"""Remove the drift that each plate shows while it is unloaded, from all of its components."""

from gaitdrift.aerial.correction import without_drift
from gaitdrift.job import Job


def main(job: Job) -> None:
    corrected, notes = without_drift(job.load("signal"), job.load("raw"), **job.params["drift"])
    job.save(corrected, notes=notes)
