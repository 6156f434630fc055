"""List the notes on each recording, for the report of a quick run."""

from gaitdrift.engine.job import Job
from gaitdrift.io.artifacts import notes_of
from gaitdrift.report.section import Section, recording_label


def main(job: Job) -> None:
    notes = [(recording_label(each.attrs), note) for each in job.load_each("cycles", ()) for note in notes_of(each)]
    Section("Notes", exclusions=notes).save(job.outputs["section"])
