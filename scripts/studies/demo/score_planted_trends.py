"""Put the trends that were planted in the simulated cohort beside those that were found."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.demo.planted_force import planted_figure, planted_trends_section, trends_found


def main(job: Job) -> None:
    job.save_tables(planted=(table := trends_found(job.load_together("truth", "trends"))))
    planted_trends_section(table).save(job.outputs["section"])
    save_figure(job, planted_figure(table, job.load_table("slopes")))
