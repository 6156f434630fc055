"""Count trends and changed conclusions for a sensitivity grid, which must not wait for any shuffle."""

from gaitdrift.cycles.rates import load_group
from gaitdrift.cycles.section import headlines
from gaitdrift.engine.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    Section("Trends", headlines=headlines(*load_group(job, "trends", "comparisons"))).save(job.outputs["headlines"])
