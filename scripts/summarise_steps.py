"""Put the cohort's steps and their variability into words."""

from gaitdrift.accelerometer.section import steps_section
from gaitdrift.job import Job
from gaitdrift.report.section import recording_label


def main(job: Job) -> None:
    positive = job.params["accelerometer.mediolateral_positive"]
    section = steps_section(job.load_table("bouts"), job.load_table("variability"), positive, job.caveat)
    section.exclusions += [(recording_label(row), row["note"]) for row in job.load_table("notes").to_dict("records")]
    section.save(job.outputs["section"])
