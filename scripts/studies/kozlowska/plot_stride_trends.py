"""Draw the distributions of the trends' durations and slopes, and the madogram in windows."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.kozlowska.trend_plots import trends_figure


def main(job: Job) -> None:
    tables = job.load_tables()
    save_figure(job, trends_figure(tables["trend_segments"], tables["trend_distributions"], tables["stride_windows"]))
