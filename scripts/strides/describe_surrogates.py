"""Put the surrogates' exponents and coupling into words."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.strides.surrogate_report import surrogates_section


def main(job: Job) -> None:
    tables = {key: for_the_report(table) for key, table in job.load_tables().items()}
    surrogates_section(tables, job.caveat).save(job.outputs["section"])
