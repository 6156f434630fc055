"""Draw one subject's stances, for quality control."""

from gaitdrift.engine.job import Job
from gaitdrift.force.plots import stances_figure
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    save_figure(
        job, stances_figure(list(job.load_each("stances", ("force", "time", "reason", "plate", "component", "node"))))
    )
