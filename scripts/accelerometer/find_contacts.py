"""Find one recording's bouts, contacts and sides, and hand them on as cycles and as strides."""

from gaitdrift.accelerometer.by_hand import steps_and_cycles
from gaitdrift.accelerometer.steps import find_steps, step_notes, time_used_by_steps
from gaitdrift.accelerometer.strides import one_gait_strides
from gaitdrift.cycles.time_used import as_attribute
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    signal, settings = job.load("signal"), job.settings
    steps = find_steps(signal, settings)
    steps.attrs |= as_attribute([time_used_by_steps(signal, steps, settings.accelerometer.series_gait)])
    notes = list(step_notes(signal, steps, settings.accelerometer.min_steps))
    steps, cycles = steps_and_cycles(steps, settings.accelerometer.series_gait, job.left_out, job.identity["trial"])
    job.save(steps, "steps", notes=notes)
    del signal.attrs["notes"]  # the steps' own section of the report has them
    job.save(cycles, "measures")
    strides, notes = one_gait_strides(steps, settings.accelerometer.series_gait)
    job.save(strides, "strides", notes=notes)
