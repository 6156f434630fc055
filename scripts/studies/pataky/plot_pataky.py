"""Remake Pataky & Rao's Figures 1 to 3. The first two are simulated, as theirs are."""

from dataclasses import replace

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.pataky.figures import figure1, figure2, figure3


def main(job: Job) -> None:
    illustration = replace(job, simulated=True, coverage="")
    save_figure(illustration, figure1(job.rng("plot_pataky", "figure1")), "figure1")
    save_figure(illustration, figure2(job.rng("plot_pataky", "figure2")), "figure2")
    save_figure(job, figure3(job.load("raw"), job.load("signal"), job.load("stances")), "figure3")
