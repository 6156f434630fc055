"""Read one recording's gait events from a user's table, and time each foot's strides."""

from gaitdrift.engine.job import Job
from gaitdrift.events.cycles import event_cycles
from gaitdrift.io.window import read_window


def main(job: Job) -> None:
    events, notes = read_window("events", job.files, job.read_options, job.dataset)
    job.save(events, "events", notes=notes)
    job.save(event_cycles(events), "measures", notes=notes)
