"""Remake Alcantara's Figure 1."""

from gaitdrift.aerial.dryft_example import Example
from gaitdrift.job import Job
from gaitdrift.plots.dryft import figure1
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, figure1(Example.of(job.load("raw"), job.load("corrected"))), "figure1")
