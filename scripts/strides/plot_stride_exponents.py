"""Draw the exponents by condition."""

from gaitdrift.engine.job import Job
from gaitdrift.report.labels import Labels
from gaitdrift.report.style import save_figure
from gaitdrift.strides.plots import exponents_figure


def main(job: Job) -> None:
    figure = exponents_figure(job.load_table("exponents"), job.settings.conditions, Labels.of(job.settings))
    save_figure(job, figure)
