"""Correct one accelerometer recording's tilt, and band-pass it."""

from gaitdrift.accelerometer.level import level, signal_notes
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    read, options = job.load("signal"), job.settings.accelerometer
    levelled = level(read, (options.highpass_hz, options.lowpass_hz))
    job.save(levelled, notes=signal_notes(read, levelled))
