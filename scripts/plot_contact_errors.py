"""Draw both detectors' contacts against the true ones."""

from gaitdrift.job import Job
from gaitdrift.plots.contact_errors import errors_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, errors_figure(job.load_table("errors")), "contact_errors")
