"""Remake Pataky & Rao's Figures 1 to 3. The first two are simulated, as theirs are."""

from dataclasses import replace

from gaitdrift.job import Job
from gaitdrift.plots import pataky
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    illustration = replace(job, simulated=True, coverage="")
    save_figure(illustration, pataky.figure1(job.rng("figure1")), "figure1")
    save_figure(illustration, pataky.figure2(job.rng("figure2")), "figure2")
    save_figure(job, pataky.figure3(job.load("raw"), job.load("signal"), job.load("cycles")), "figure3")
