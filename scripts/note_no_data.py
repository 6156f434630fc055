"""Stand in the report for a published dataset of which nothing is at hand."""

from gaitdrift.job import Job
from gaitdrift.report.section import Claim, Section


def main(job: Job) -> None:
    claim = Claim(job.params["claim"], "", None, "no data", job.params["reason"])
    Section("No data", findings=[f"No data. {job.params['reason']}"], claims=[claim]).save(job.outputs["section"])
