"""Put the comparison with trendless noise into words."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.strides.noise_report import noise_section


def main(job: Job) -> None:
    table, means = (for_the_report(job.load_table(key)) for key in ("trendless_noise", "trendless_noise_means"))
    noise_section(table, means, job.caveat).save(job.outputs["section"])
