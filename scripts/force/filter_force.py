"""Low-pass filter the plates and components that are analysed."""

from gaitdrift.engine.job import Job
from gaitdrift.force.filtering import component_notes, filtered
from gaitdrift.io.forms import SIGNAL


def main(job: Job) -> None:
    job.save(filtered(job.load("signal", SIGNAL), job.settings, job.place), notes=component_notes(job.settings))
