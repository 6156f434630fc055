"""Tell the report which recordings are unlike the rest, and were analysed all the same."""

from gaitdrift.engine.job import Job
from gaitdrift.unlike.section import unlike_section


def main(job: Job) -> None:
    unlike_section(job.load_table("unlike")).save(job.outputs["section"])
