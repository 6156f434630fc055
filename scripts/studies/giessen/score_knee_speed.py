"""Test the Giessen report's premise that the knee's peak flexion rises with walking speed."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.giessen.claims import speed_section


def main(job: Job) -> None:
    # A file that was published with NaN columns leaves the dataset whole; one that could not be read does not.
    unread = sum(not artifact.source_sha256 for artifact in job.load_each("read"))
    caveat = ", ".join(filter(None, [job.caveat, f"{unread} of the files unreadable" if unread else ""]))
    section = speed_section(job.load_table("subject_means"), job.load_table("trials"), caveat, job.settings.alpha)
    section.save(job.outputs["section"])
