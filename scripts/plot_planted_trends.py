"""Draw the planted trends beside those that were found."""

from gaitdrift.job import Job
from gaitdrift.plots.planted import planted_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, planted_figure(job.load_table("table"), job.load_table("slopes")), "planted")
