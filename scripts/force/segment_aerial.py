"""The stances once the aerial-phase drift is removed."""

from gaitdrift.engine.job import Job
from gaitdrift.force.segments import segment_corrected
from gaitdrift.force.settings import ForceSettings


def main(job: Job) -> None:
    stances, notes = segment_corrected(
        job.load("signal"), job.settings(ForceSettings), job.load("raw"), job.load("recorded")
    )
    job.save(stances, notes=notes)
