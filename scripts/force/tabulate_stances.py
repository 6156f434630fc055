"""List every stance of a dataset, as recorded and after drift removal."""

from gaitdrift.engine.job import Job
from gaitdrift.force.section import stances_section
from gaitdrift.force.tables import stance_table


def main(job: Job) -> None:
    stances = stance_table(job.load_each("recorded"))
    job.save_tables(stances=stances, stances_aerial=stance_table(job.load_each("corrected")))
    stances_section(job.params["subjects"]).save(job.outputs["section"])
