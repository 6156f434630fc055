"""List how much of each continuous recording lies in accepted cycles."""

from itertools import chain

from gaitdrift.cycles.time_used import time_used_table
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    artifacts = chain.from_iterable(job.load_each(key, only=()) for key in ("stances", "curves", "steps"))
    job.save_tables(time_used=time_used_table(artifacts))
