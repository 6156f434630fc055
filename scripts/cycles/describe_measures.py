"""Say which measures of a table trend."""

from gaitdrift.cycles.section import measures_section
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    section = measures_section(job.load_table("trends"), job.caveat, job.settings.alpha)
    section.note_each(job.load_table("notes"))
    section.save(job.outputs["section"])
