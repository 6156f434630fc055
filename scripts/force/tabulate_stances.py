"""List every stance of a dataset, as recorded and after drift removal."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import stances_section
from gaitdrift.force.segments import LISTING
from gaitdrift.force.tables import stance_table
from gaitdrift.report.section import recording_label


def main(job: Job) -> None:
    recorded = list(job.load_each("recorded", LISTING))
    stances = stance_table(recorded)
    weights = {recording_label(each.attrs): each.attrs.get("mean_body_weights", 1.0) for each in recorded}
    job.save_tables(stances=stances, stances_aerial=stance_table(job.load_each("corrected", LISTING)))
    stances_section(stances, job.params["subjects"], weights).save(job.outputs["section"])
