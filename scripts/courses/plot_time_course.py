"""Draw the cohort's mean stride by stride across all blocks, with the fits and the epochs."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.courses.changes import Changes
from gaitdrift.courses.plots import time_course_figure
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    changes = Changes.of(job.load_tables(), from_dataset(job.load("levels")), job.settings)
    save_figure(job, time_course_figure(changes), "time_course")
