"""Hand a table's strides on as cycles."""

from gaitdrift.cycles.by_hand import with_reasons
from gaitdrift.engine.job import Job
from gaitdrift.strides.by_hand import match_strides
from gaitdrift.strides.cycles import stride_cycles


def main(job: Job) -> None:
    trends = job.load("trends")
    by_hand = match_strides(job.left_out, trends.variables["time"], job.identity["trial"])
    job.save(with_reasons(stride_cycles(trends), by_hand))
