"""Put the trends, and the tests of Kozłowska et al., into words."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.studies.kozlowska.tests_section import trends_section


def main(job: Job) -> None:
    tables = {key: for_the_report(table) for key, table in job.load_tables().items()}
    trends_section(tables, job.settings.alpha, job.caveat).save(job.outputs["section"])
