"""Put what was planted in the simulated strides beside what was found."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.demo.planted import planted_strides_section, strides_found


def main(job: Job) -> None:
    exponents, noise = job.load_table("exponents"), job.load_table("trendless_noise")
    table = strides_found(job.load_together("truth", "trends"), exponents, noise)
    job.save_tables(planted=table)
    planted_strides_section(table).save(job.outputs["section"])
