"""Reduce each subject's cycles and strides to a level and a slope in each condition."""

from gaitdrift.cohort.subjects import gather_cohort, to_dataset
from gaitdrift.cycles.stored import each_cycles
from gaitdrift.engine.job import Job
from gaitdrift.waveforms.parameters import curve_parameters


def main(job: Job) -> None:
    cohort = gather_cohort(
        each_cycles(job, "cycles"),
        job.load_each("trends"),
        job.load_tables().get("exponents"),
        job.params["listed"],
        curve_parameters,
        job.settings,
    )
    job.save(to_dataset(cohort))
