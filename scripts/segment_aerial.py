"""Find, check and register the stances again, once the aerial-phase drift is removed."""

from gaitdrift.force.cycles import segment
from gaitdrift.job import Job


def main(job: Job) -> None:
    cycles, notes = segment(job.load("signal"), job.params)
    job.save(cycles, notes=[f"After drift removal: {note}" for note in notes])
