"""Remake Pataky & Rao's Figure 4."""

from gaitdrift.job import Job
from gaitdrift.plots.pataky import figure4
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    slower, faster = (each.isel(cycle=slice(job.params["compare.cycles"])) for each in job.load_each("detrended"))
    figure = figure4(job.load("signal"), job.load("cycles"), job.load("trends"), (slower, faster), job.load("tests"))
    save_figure(job, figure, "figure4")
