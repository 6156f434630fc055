"""Correct one accelerometer recording's tilt, and band-pass it."""

from gaitdrift.accelerometer.level import level, signal_notes
from gaitdrift.job import Job


def main(job: Job) -> None:
    read = job.load("signal")
    levelled = level(read, (job.params["accelerometer.highpass_hz"], job.params["accelerometer.lowpass_hz"]))
    job.save(levelled, notes=signal_notes(read, levelled))
