"""Draw one subject's comparisons whose regions changed, with the variants side by side."""

from gaitdrift.job import Job
from gaitdrift.plots.force import changes_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    save_figure(job, changes_figure(list(job.load_each("tests"))), "changes")
