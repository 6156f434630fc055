"""Draw the cohort's prevalences and changed conclusions."""

from gaitdrift.force.cohort import marked_with_group
from gaitdrift.job import Job
from gaitdrift.plots.force import summary_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    figure = summary_figure(job.load_table("prevalence"), job.load_table("table1"))
    save_figure(marked_with_group(job), figure, "force_summary")
