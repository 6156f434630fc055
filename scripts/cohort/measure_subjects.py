"""List every cycle with its measures, and reduce each subject's to a level and a slope in each condition."""

from collections.abc import Iterator

import xarray as xr

from gaitdrift.cohort.assembly import StoredStudy, design_labels
from gaitdrift.cohort.gathering import gather_cohort
from gaitdrift.cohort.subjects import to_dataset
from gaitdrift.cycles.model import as_table, joined
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    listed, settings = job.params["listed"], job.settings
    study = StoredStudy(job, job.inputs["cycles"], listed, job.load_tables().get("exponents"), settings)
    numbers = []

    def each_recording() -> Iterator[xr.Dataset]:
        for cycles in study.each_recording():
            numbers.append(cycles.drop_dims("node", errors="ignore"))
            yield cycles

    job.save(to_dataset(gather_cohort(each_recording(), settings, listed["derived"])), "levels")
    job.save_tables(measures=as_table(joined(numbers), design_labels(listed, settings)))
