"""Find, check and register the stances again, once the aerial-phase drift is removed."""

from gaitdrift.engine.job import Job
from gaitdrift.force.segments import segment
from gaitdrift.force.settings import ForceSettings


def main(job: Job) -> None:
    stances, notes = segment(job.load("signal"), job.settings(ForceSettings))
    job.save(stances, notes=[f"After drift removal: {note}" for note in notes])
