"""Find one recording's bouts, contacts and sides, and hand them on as strides."""

from gaitdrift.accelerometer.steps import find_steps, step_notes
from gaitdrift.accelerometer.strides import strides_dataset
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    signal, settings = job.load("signal"), job.settings
    steps = find_steps(signal, settings)
    job.save(steps, "steps", notes=step_notes(signal, steps, settings.accelerometer.min_steps))
    del signal.attrs["notes"]  # the steps' own section of the report has them
    strides, notes = strides_dataset(steps, settings.accelerometer.series_gait)
    job.save(strides, "strides", notes=notes)
