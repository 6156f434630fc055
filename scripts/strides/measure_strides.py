"""Hand a table's strides on as cycles."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.cycles import stride_cycles


def main(job: Job) -> None:
    job.save(stride_cycles(job.load("trends")))
