"""Draw the exponents by condition."""

from gaitdrift.job import Job
from gaitdrift.plots.strides import exponents_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, exponents_figure(job.load_table("exponents"), job.params["conditions"]), "stride_exponents")
