"""Remake Pataky & Rao's Figure 4, and hold its two trials against what they say of them."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.pataky.claims import figure4_section
from gaitdrift.studies.pataky.figures import figure4


def main(job: Job) -> None:
    trends, tests = job.load("trends"), job.load("tests")
    figure4_section(trends.squeeze(), tests).save(job.outputs["section"])
    slower, faster = (each.isel(cycle=slice(job.settings.compare.cycles)) for each in job.load_each("detrended"))
    save_figure(job, figure4(job.load("signal"), job.load("stances"), trends, (slower, faster), tests))
