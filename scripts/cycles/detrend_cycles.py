"""Test a recording's cycles for trends, and remove them."""

from gaitdrift.cycles.detrending import detrended_dataset
from gaitdrift.cycles.stored import load_series
from gaitdrift.cycles.trends import trends_dataset
from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cycles import by_trial


def main(job: Job) -> None:
    recording, settings = load_series(job, "cycles"), job.settings
    trends, notes = trends_dataset(recording, settings)
    detrended = by_trial(job.load("cycles"), detrended_dataset(recording, settings.detrend), trends)
    job.save(detrended, "detrended")
    job.save(trends, "trends", notes=notes)
