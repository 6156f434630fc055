"""Draw the drift that was put in beside the drift that was found."""

from gaitdrift.job import Job
from gaitdrift.plots.drift import known_drift_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, known_drift_figure(list(job.load_each("known")), list(job.load_each("corrected"))), "known_drift")
