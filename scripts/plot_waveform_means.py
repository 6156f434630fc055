"""Draw each condition's mean and SD, and the parameters of its mean curve."""

from gaitdrift.job import Job
from gaitdrift.plots.style import save_figure
from gaitdrift.plots.waveforms import means_figure
from gaitdrift.waveforms.curves import from_datasets


def main(job: Job) -> None:
    figure = means_figure(from_datasets([job.load("cohort")]), job.params["conditions"], job.params["curve_label"])
    save_figure(job, figure, "waveform_means")
