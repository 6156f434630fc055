"""Remove the drift that each plate shows while it is unloaded, from all of its components."""

from gaitdrift.engine.job import Job
from gaitdrift.force.correction import without_drift
from gaitdrift.force.settings import ForceSettings


def main(job: Job) -> None:
    corrected, notes = without_drift(job.load("signal"), job.load("raw"), **vars(job.settings(ForceSettings).drift))
    job.save(corrected, notes=notes)
