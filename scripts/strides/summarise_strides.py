"""List every series, trend and exponent of a dataset, and put them into words."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.rows import EXPONENTS, cohort_tables, exponent_table
from gaitdrift.strides.section import exponent_means, scaling_section


def main(job: Job) -> None:
    settings = job.settings
    job.save_tables(**cohort_tables(job.load_each("trends"), settings.small_slope, settings.scaling.min_strides))
    job.save_tables(exponents=exponent_table(job.load_each("scaling", EXPONENTS)))
    exponents = job.load_table("exponents")
    job.save_tables(exponent_means=(means := exponent_means(exponents, settings.conditions)))
    section = scaling_section(exponents, means, job.load_table("stride_series"), job.caveat, settings)
    section.note_each(job.load_table("stride_notes"))
    section.save(job.outputs["headlines"])
