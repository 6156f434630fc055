"""Test a recording's cycles for trends, and remove them."""

from gaitdrift.cycles.detrending import detrended_dataset
from gaitdrift.cycles.stored import load_cycles
from gaitdrift.cycles.trends import trends_dataset
from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cycles import by_trial


def main(job: Job) -> None:
    cycles, settings = load_cycles(job, "cycles"), job.settings
    trends, notes = trends_dataset(cycles, settings)
    detrended = detrended_dataset(cycles, settings.detrend)
    if settings.kind == "waveforms":
        detrended = by_trial(cycles, detrended, trends)
    job.save(detrended, "detrended")
    job.save(trends, "trends", notes=notes)
