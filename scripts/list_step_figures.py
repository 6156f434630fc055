"""Place each accelerometer recording's figure in the report."""

from gaitdrift.job import Job
from gaitdrift.recording import Recording
from gaitdrift.report.section import Section, recording_label

MOST_RECORDINGS = 60  # the page holds its pictures, and must stay small enough to open


def main(job: Job) -> None:
    recordings = job.params["recordings"]
    section = Section("Steps: figures")
    section.text("Quality control: the bouts of each recording, a few seconds of its contacts, and its step times.")
    for index, labels in enumerate(recordings[:MOST_RECORDINGS]):
        section.figure(f"steps_{Recording(**labels).name}", f"{recording_label(labels)}: steps.", folded=index > 0)
    if len(recordings) > MOST_RECORDINGS:
        section.text(f"The list stops at {MOST_RECORDINGS} recordings. All figures are in {job.dataset}/figures.")
    section.save(job.outputs["section"])
