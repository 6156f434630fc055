"""Hold the cohort's surrogates against its data."""

from gaitdrift.job import Job
from gaitdrift.strides.surrogate_report import gather, surrogate_tests, surrogates_section


def main(job: Job) -> None:
    data = {key: job.load_table(key) for key in ("exponents", "segments", "coupling")}
    found = gather(job.load_each("surrogates"))
    tests = surrogate_tests(found, data, job.params["conditions"], job.params["alpha"])
    job.save_table(found.exponents, "surrogate_exponents")
    job.save_table(found.coupling, "surrogate_coupling")
    job.save_table(tests, "surrogate_tests")
    surrogates_section(found, tests, data, job.caveat).save(job.outputs["section"])
