"""Put the trends, and the tests of Kozłowska et al., into words."""

from gaitdrift.engine.job import Job
from gaitdrift.io.tables import for_the_report
from gaitdrift.strides.trends_report import trends_section


def main(job: Job) -> None:
    keys = ("trend_distributions", "stride_coupling", "stride_tests")
    fits, coupling, tests = (for_the_report(job.load_table(key)) for key in keys)
    trends_section(fits, coupling, tests, job.settings.alpha, job.caveat).save(job.outputs["section"])
