"""Read one recording's cycles from a user's table of measures."""

from gaitdrift.cycles.by_hand import match_cycles, with_reasons
from gaitdrift.cycles.given import cycles_of_table
from gaitdrift.engine.job import Job
from gaitdrift.io.window import read_window


def main(job: Job) -> None:
    rows, notes = read_window("measures", job.files, job.read_options, job.dataset)
    job.save(rows, "rows", notes=notes)
    cycles = cycles_of_table(rows)
    job.save(with_reasons(cycles, match_cycles(job.left_out, cycles, job.identity["trial"])), notes=notes)
