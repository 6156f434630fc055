"""Gather the cohort's aligned curves, and compare their parameters between conditions."""

from gaitdrift.job import Job
from gaitdrift.waveforms.cohort import cohort_tables
from gaitdrift.waveforms.curves import from_datasets, to_dataset
from gaitdrift.waveforms.section import comparison_section


def main(job: Job) -> None:
    aligned = from_datasets(job.load_each("curves"))
    job.save(to_dataset(aligned, "aligned curves", along="node", rows="curve"), "cohort")
    tables = cohort_tables(aligned, job.params["conditions"], job.params["alpha"])
    for stem, table in tables.items():
        job.save_table(table, stem)
    comparison_section(tables, aligned.notes, job.caveat, job.params["alpha"]).save(job.outputs["section"])
