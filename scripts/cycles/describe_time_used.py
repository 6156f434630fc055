"""Say how much of the recordings was used, and warn where much was not."""

from gaitdrift.cycles.section import time_used_section
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    time_used_section(job.load_table("time_used")).save(job.outputs["section"])
