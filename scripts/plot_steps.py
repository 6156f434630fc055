"""Draw one recording's bouts, contacts and variability, for quality control."""

from gaitdrift.accelerometer.steps import step_table
from gaitdrift.job import Job
from gaitdrift.plots.steps import steps_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    steps, gait = step_table(job.load("steps")), job.params["accelerometer.series_gait"]
    save_figure(job, steps_figure(job.load("signal"), steps, job.load("variability"), gait), "steps")
