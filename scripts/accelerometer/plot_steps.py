"""Draw one recording's bouts, contacts and variability, for quality control."""

from gaitdrift.accelerometer.plots import steps_figure
from gaitdrift.accelerometer.steps import step_table
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    steps, gait = step_table(job.load("steps")), job.settings.accelerometer.series_gait
    save_figure(job, steps_figure(job.load("signal"), steps, job.load("variability"), gait))
