"""Put the contacts that were planted in the simulated session beside those that were found."""

from gaitdrift.accelerometer.plots import errors_figure
from gaitdrift.accelerometer.scoring import contact_errors
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.demo.planted import planted_steps_section


def main(job: Job) -> None:
    job.save_tables(contact_errors=contact_errors(job.load_together("signals", "truth"), job.settings))
    errors = job.load_table("contact_errors")
    planted_steps_section(errors).save(job.outputs["section"])
    save_figure(job, errors_figure(errors))
