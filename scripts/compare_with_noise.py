"""Put each series' residual exponents beside those of trendless noise of the same length and raw exponent."""

from gaitdrift.job import Job
from gaitdrift.strides.estimators import Estimators
from gaitdrift.strides.noise_report import noise_means, noise_section, noise_table


def main(job: Job) -> None:
    estimators = Estimators(job.params["scaling.min_box"], job.params["scaling.max_box"])
    exponents, series = job.load_table("exponents"), job.load_table("series")
    table = noise_table(exponents, series, estimators, job.params["mars"], job.params["seed"])
    means = noise_means(table)
    job.save_table(table, "trendless_noise")
    job.save_table(means, "trendless_noise_means")
    noise_section(table, means, job.caveat).save(job.outputs["section"])
