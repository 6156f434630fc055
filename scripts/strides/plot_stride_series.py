"""Draw one subject's stride series with their trends and fluctuation functions."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.strides.plots import series_figure


def main(job: Job) -> None:
    exponents = job.load_each("exponents", ("flag", "fluctuation", "parameter", "series", "estimator", "box"))
    save_figure(job, series_figure(job.load_each("trends"), list(exponents)))
