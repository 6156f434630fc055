"""Draw a dataset's rates beside chance, and its tests' error rates and power."""

from gaitdrift.checks.plots import checks_figure
from gaitdrift.cycles.plots import summary_figure
from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure


def main(job: Job) -> None:
    settings, tables = job.settings, job.load_tables()
    save_figure(job, summary_figure(tables["prevalence"], tables["table1"]), "summary")
    simulated = tables["null_rates"], tables["trend_null_rates"], tables["power"]
    save_figure(job, checks_figure(*simulated, settings.alpha, settings.force_checks.serial_correlation), "checks")
