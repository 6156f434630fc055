"""Find, check and register the stances of the filtered force."""

from gaitdrift.engine.job import Job
from gaitdrift.force.segments import segment
from gaitdrift.force.settings import ForceSettings


def main(job: Job) -> None:
    stances, notes = segment(job.load("signal"), job.settings(ForceSettings), job.load("raw"))
    job.save(stances, notes=notes)
