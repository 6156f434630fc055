"""Gather the cohort's aligned curves, and compare conditions by their parameters and by SPM."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cohort import cohort_tables
from gaitdrift.waveforms.curves import count_empty, from_datasets, to_dataset
from gaitdrift.waveforms.field_tables import field_tables
from gaitdrift.waveforms.fields import cohort_fields


def main(job: Job) -> None:
    aligned, settings = from_datasets(job.load_each("aligned")), job.settings
    cohort = to_dataset(aligned, "aligned curves", along="node", rows="curve")
    job.save(cohort.assign_attrs(empty_curves=count_empty(job.load_each("aligned", ()))), "cohort")
    job.save(fields := cohort_fields(aligned, settings.conditions, settings.alpha), "fields")
    tables = cohort_tables(aligned, settings.conditions, settings.alpha) | field_tables(fields)
    job.save_tables(**tables)
