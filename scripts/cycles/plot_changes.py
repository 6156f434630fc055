"""Draw one subject's comparisons whose regions changed, with the variants side by side."""

from gaitdrift.cycles.labels import KEY
from gaitdrift.cycles.plots import changes_figure
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    tests = job.load_each("tests", (*KEY, "node", "t", "threshold", "regions_changed"))
    save_figure(job, changes_figure(job.identity["subject"], list(tests)))
