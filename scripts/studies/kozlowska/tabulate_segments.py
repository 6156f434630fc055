"""List the segments of every trend, and the exponents in windows of growing length."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.kozlowska.segments import segment_tables


def main(job: Job) -> None:
    settings = job.settings
    job.save_tables(**segment_tables(job.load_each("trends"), settings.small_slope, settings.scaling.min_strides))
