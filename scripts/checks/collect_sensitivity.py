"""Gather the headline numbers of a sensitivity grid."""

from gaitdrift.checks.sensitivity import grid_dataset, sensitivity_section
from gaitdrift.engine.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    numbers = {path: Section.load(path).headlines for path in job.inputs["sections"]}
    points = [
        dict(item for path in paths for item in numbers[job.out / path].items()) for paths in job.params["points"]
    ]
    grid = grid_dataset(dict(job.params["grid"]), points)
    job.save(grid.assign_attrs(coverage=job.coverage), "grid")
    sensitivity_section(grid, job.params["points"], job.caveat, job.dataset).save(job.outputs["section"])
