"""Read one recording's gait events from a user's table, and time each foot's strides."""

from gaitdrift.cycles.by_hand import match_cycles, with_reasons
from gaitdrift.engine.job import Job
from gaitdrift.events.cycles import event_cycles
from gaitdrift.io.window import read_window


def main(job: Job) -> None:
    events, notes = read_window("events", job.files, job.read_options, job.dataset)
    job.save(events, "events", notes=notes)
    cycles = event_cycles(events)
    job.save(with_reasons(cycles, match_cycles(job.left_out, cycles, job.identity["trial"])), "measures", notes=notes)
