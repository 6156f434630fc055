"""Draw the SPM tests between conditions."""

from gaitdrift.job import Job
from gaitdrift.plots.style import save_figure
from gaitdrift.plots.waveforms import fields_figure


def main(job: Job) -> None:
    save_figure(job, fields_figure(job.load("fields")), "waveform_spm")
