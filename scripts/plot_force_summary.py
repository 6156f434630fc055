"""Draw the cohort's prevalences and changed conclusions."""

from gaitdrift.job import Job
from gaitdrift.plots.force import summary_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, summary_figure(job.load_table("prevalence"), job.load_table("table1")), "force_summary")
