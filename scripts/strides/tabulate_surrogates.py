"""List the exponents and the coupling of every recording's surrogates."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.surrogate_tables import coupling_by_run, exponent_ranges


def main(job: Job) -> None:
    job.save_tables(
        surrogate_exponents=exponent_ranges(job.load_each("surrogates")),
        surrogate_coupling=coupling_by_run(job.load_each("surrogates")),
    )
