"""Say how many strides the events give, and why some were left out."""

from gaitdrift.engine.job import Job
from gaitdrift.events.section import OF_CYCLES, events_section, stride_counts


def main(job: Job) -> None:
    counts, notes = stride_counts(job.load_each("cycles", OF_CYCLES))
    events_section(counts, notes).save(job.outputs["section"])
    job.save_tables(stride_counts=counts)
