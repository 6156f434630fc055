"""Count the cohort's trends and changed conclusions for a sensitivity grid, which must not wait for any shuffle."""

from gaitdrift.force.cohort import changed_conclusions, load_group, prevalence
from gaitdrift.force.section import headlines
from gaitdrift.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    trends, comparisons = load_group(job, "trends", "comparisons")
    # Only the overall rates are headlines, so none are counted by group or component.
    rates, changes = (
        prevalence(trends.assign(group="", component="")),
        changed_conclusions(comparisons.assign(group="")),
    )
    Section("Trends in force", headlines=headlines(rates, changes)).save(job.outputs["section"])
