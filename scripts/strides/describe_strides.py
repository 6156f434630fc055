"""Put a dataset's stride series and their exponents into words."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.section import scaling_section


def main(job: Job) -> None:
    exponents, means, series = (job.load_table(key) for key in ("exponents", "exponent_means", "stride_series"))
    section = scaling_section(exponents, means, series, job.caveat, job.settings)
    section.note_each(job.load_table("stride_notes"))
    section.save(job.outputs["headlines"])
