"""Find, check and register the stances of the filtered force."""

from gaitdrift.force.cycles import segment
from gaitdrift.job import Job


def main(job: Job) -> None:
    cycles, notes = segment(job.load("signal"), job.params)
    job.save(cycles, notes=notes)
