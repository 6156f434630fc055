"""Put each series' residual exponents beside those of trendless noise of the same length and raw exponent."""

from gaitdrift.engine.job import Job
from gaitdrift.stats.estimators import Estimators
from gaitdrift.strides.noise_tables import noise_means, noise_table


def main(job: Job) -> None:
    settings = job.settings
    estimators = Estimators(settings.scaling.min_box, settings.scaling.max_box)
    exponents, series = job.load_table("exponents"), job.load_table("stride_series")
    table = noise_table(exponents, series, estimators, settings.mars, settings.seed)
    job.save_tables(trendless_noise=table, trendless_noise_means=noise_means(table))
