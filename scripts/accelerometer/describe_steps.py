"""Put a dataset's steps, bouts and variability into words."""

from gaitdrift.accelerometer.section import add_figures, steps_section
from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording


def main(job: Job) -> None:
    positive = job.settings.accelerometer.mediolateral_positive
    section = steps_section(job.load_table("bouts"), job.load_table("step_variability"), positive, job.caveat)
    section.note_each(job.load_table("step_notes"))
    if job.params["drawn"]:
        add_figures(section, (Recording(**labels) for labels in job.params["drawn"]))
    section.save(job.outputs["headlines"])
