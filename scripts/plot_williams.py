"""Remake the three figures of Williams et al."""

from gaitdrift.accelerometer.steps import of_one_gait, step_table
from gaitdrift.job import Job
from gaitdrift.plots.steps import fluctuation_figure, series_figure, shuffled_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    variability = job.load("variability")
    save_figure(job, series_figure(of_one_gait(step_table(job.load("steps")), "running")), "figure1")
    save_figure(job, fluctuation_figure(variability, "running"), "figure2")
    save_figure(job, shuffled_figure(variability, "running"), "figure3")
