"""Gather every section's published claims into reproduction.csv."""

import pandas as pd

from gaitdrift.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    rows = []
    for path in job.paths("sections"):
        dataset = path.parents[1].name
        rows += [{"dataset": job.params["parts"].get(dataset, dataset)} | vars(c) for c in Section.load(path).claims]
    job.save_table(pd.DataFrame(rows, columns=["dataset", "claim", "published", "obtained", "verdict", "note"]))
