"""Remake the figures and the table of Williams et al. on one outdoor run."""

from gaitdrift.accelerometer.steps import of_one_gait, step_table
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.williams.figures import fluctuation_figure, series_figure, shuffled_figure
from gaitdrift.studies.williams.table1 import run_section


def main(job: Job) -> None:
    steps, variability = job.load("steps"), job.load("variability")
    run_section(job.load_table("step_variability"), steps, job.load("ankle")).save(job.outputs["section"])
    save_figure(job, series_figure(of_one_gait(step_table(steps), "running")), "figure1")
    save_figure(job, fluctuation_figure(variability, "running"), "figure2")
    save_figure(job, shuffled_figure(variability, "running"), "figure3")
