"""Draw the exponents by condition."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.strides.plots import exponents_figure


def main(job: Job) -> None:
    save_figure(job, exponents_figure(job.load_table("exponents"), job.settings.conditions))
