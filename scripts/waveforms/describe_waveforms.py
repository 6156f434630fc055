"""Put a cohort's curves, and the tests of their parameters, into words."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.section import comparison_section
from gaitdrift.waveforms.synchronizing import turn_notes


def main(job: Job) -> None:
    aligned = from_datasets(job.load_each("aligned"))
    tables = {name: table.drop(columns="data", errors="ignore") for name, table in job.load_tables().items()}
    tables = {name: table.fillna({"note": "", "reason": ""}) for name, table in tables.items()}
    notes = [*aligned.notes, *turn_notes(aligned)]
    comparison_section(tables, notes, job.caveat, job.settings.alpha).save(job.outputs["headlines"])
