"""Say how many stances were used, and which recordings to look at."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import stances_section
from gaitdrift.io.tables import for_the_report
from gaitdrift.report.section import recording_label


def main(job: Job) -> None:
    recordings = [each.attrs for each in job.load_each("recorded", only=())]
    weights = {recording_label(each): each.get("mean_body_weights", 1.0) for each in recordings}
    stances = for_the_report(job.load_table("stances"))
    stances_section(stances, job.params["subjects"], weights).save(job.outputs["section"])
