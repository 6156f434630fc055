"""Hold the published and the running detector against force."""

from gaitdrift.accelerometer.plots import errors_figure
from gaitdrift.accelerometer.scoring import contact_errors
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.williams.detectors import detectors_section


def main(job: Job) -> None:
    job.save_tables(contact_errors=contact_errors(job.load_together("signals", "references"), job.settings))
    errors = job.load_table("contact_errors")
    section, accuracies = detectors_section(errors, job.caveat)
    job.save_tables(detectors=accuracies)
    section.save(job.outputs["headlines"])
    save_figure(job, errors_figure(errors))
