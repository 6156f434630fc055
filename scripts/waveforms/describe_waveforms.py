"""Put a cohort's curves, and the tests of their parameters, into words."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.waveforms.curves import count_empty, from_datasets
from gaitdrift.waveforms.section import comparison_section
from gaitdrift.waveforms.synchronizing import turn_notes


def main(job: Job) -> None:
    aligned = from_datasets(job.load_each("aligned"))
    tables = {name: for_the_report(table) for name, table in job.load_tables().items()}
    notes = [*aligned.notes, *turn_notes(aligned)]
    empty = count_empty(job.load_each("aligned", ()))
    comparison_section(tables, notes, job.caveat, job.settings.alpha, empty).save(job.outputs["headlines"])
