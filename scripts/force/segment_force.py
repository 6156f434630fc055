"""Find, check and register the stances of the filtered force."""

from gaitdrift.engine.job import Job
from gaitdrift.force.by_hand import without_by_hand
from gaitdrift.force.segments import segment


def main(job: Job) -> None:
    stances, notes = segment(job.load("signal"), job.settings, job.load("raw"))
    job.save(without_by_hand(stances, job.left_out, job.identity["trial"]), notes=notes)
