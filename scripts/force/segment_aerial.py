"""The stances once the aerial-phase drift is removed."""

from gaitdrift.engine.job import Job
from gaitdrift.force.by_hand import without_by_hand
from gaitdrift.force.segments import LISTING, segment_corrected
from gaitdrift.io.forms import SIGNAL


def main(job: Job) -> None:
    signal, recorded = job.load("signal", SIGNAL), job.load("recorded", LISTING)
    stances, notes = segment_corrected(signal, job.settings, lambda: job.load("raw"), recorded)
    job.save(without_by_hand(stances, job.left_out, job.identity["trial"]), notes=notes)
