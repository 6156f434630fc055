"""Draw one subject's stride series with their trends and fluctuation functions."""

from gaitdrift.job import Job
from gaitdrift.plots.strides import series_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, series_figure(list(job.load_each("trends")), list(job.load_each("exponents"))), "series")
