"""Remake Alcantara's Figure 1, and hold the sample against what the paper says of drift and its removal."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.alcantara.claims import dryft_section
from gaitdrift.studies.alcantara.example import Example
from gaitdrift.studies.alcantara.figures import figure1


def main(job: Job) -> None:
    example = Example.of(job.load("raw"), job.load("filtered"), job.load("corrected"))
    dryft_section(example, [table.iloc[0] for table in job.load_tables().values()]).save(job.outputs["section"])
    save_figure(job, figure1(example))
