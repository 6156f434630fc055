"""List every stance of a dataset, as recorded and after drift removal."""

from gaitdrift.engine.job import Job
from gaitdrift.force.segments import LISTING
from gaitdrift.force.tables import stance_table


def main(job: Job) -> None:
    recorded, corrected = (stance_table(job.load_each(key, LISTING)) for key in ("recorded", "corrected"))
    job.save_tables(stances=recorded, stances_aerial=corrected)
