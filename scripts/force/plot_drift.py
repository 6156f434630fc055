"""Draw the dataset's largest drift, and unloaded force and contact time before and after."""

from gaitdrift.engine.job import Job
from gaitdrift.force.plots import drift_figure
from gaitdrift.io.recording import Recording
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    table = job.load_table("drift")
    largest = table.loc[table.drift_range_n.fillna(-1).idxmax()]
    name = Recording(largest.subject, largest.condition, largest.trial).name
    example = job.read(next(path for path in job.inputs["corrected"] if path.stem == name))
    save_figure(job, drift_figure(table, example.sel(plate=largest.plate, component="vertical")))
