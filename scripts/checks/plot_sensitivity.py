"""Draw each headline number across a sensitivity grid."""

from gaitdrift.checks.plots import sensitivity_figure
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    save_figure(job, sensitivity_figure(job.load("grid")))
