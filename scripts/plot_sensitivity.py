"""Draw each headline number across a sensitivity grid."""

from gaitdrift.job import Job
from gaitdrift.plots.sensitivity import sensitivity_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, sensitivity_figure(job.load("grid")), "sensitivity")
