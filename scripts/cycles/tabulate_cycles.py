"""List a dataset's trend tests and comparisons."""

from gaitdrift.cycles.tables import OF_COMPARISONS, OF_TRENDS, comparison_tables, trend_tables
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    tables = trend_tables(job.load_each("trend_tests", OF_TRENDS))
    tables |= comparison_tables(job.load_each("tests", OF_COMPARISONS))
    if job.settings.kind == "waveforms":
        tables["trends"]["serial_significant"] = tables["trends"].cycle_serial_significant
    job.save_tables(**tables)
