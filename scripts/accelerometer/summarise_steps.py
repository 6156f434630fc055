"""List a dataset's steps, bouts and variability, and put them into words."""

from gaitdrift.accelerometer.section import add_figures, steps_section
from gaitdrift.accelerometer.tables import step_tables
from gaitdrift.engine.job import Job
from gaitdrift.recording import Recording


def main(job: Job) -> None:
    job.save_tables(**step_tables(job.load_together("contacts", "variability")))
    positive = job.settings.accelerometer.mediolateral_positive
    section = steps_section(job.load_table("bouts"), job.load_table("step_variability"), positive, job.caveat)
    section.note_each(job.load_table("step_notes"))
    if job.params["drawn"]:
        add_figures(section, (Recording(**labels) for labels in job.params["drawn"]))
    section.save(job.outputs["headlines"])
