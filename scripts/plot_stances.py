"""Draw one subject's stances, for quality control."""

from gaitdrift.job import Job
from gaitdrift.plots.force import stances_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, stances_figure(list(job.load_each("cycles"))), "stances")
