"""Draw the dataset's largest drift, and unloaded force and contact time before and after."""

from gaitdrift.artifacts import read_artifact
from gaitdrift.job import Job
from gaitdrift.plots.drift import drift_figure
from gaitdrift.plots.style import save_figure
from gaitdrift.recording import Recording


def main(job: Job) -> None:
    table = job.load_table("table")
    largest = table.loc[table.drift_range_n.fillna(-1).idxmax()]
    name = Recording(largest.subject, largest.condition, largest.trial).name
    example = read_artifact(next(path for path in job.paths("corrected") if path.stem == name))
    save_figure(job, drift_figure(table, example.sel(plate=largest.plate, component="vertical")), "drift")
