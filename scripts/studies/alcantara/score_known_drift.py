"""Put the drift that was put into each recording beside the drift that was found."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.alcantara.claims import known_drift_section
from gaitdrift.studies.alcantara.figures import known_drift_figure
from gaitdrift.studies.alcantara.recovery import known_drift_table


def main(job: Job) -> None:
    known, corrected = list(job.load_each("known")), list(job.load_each("corrected"))
    job.save_tables(known_drift=(table := known_drift_table(known, corrected)))
    known_drift_section(table, job.caveat).save(job.outputs["section"])
    save_figure(job, known_drift_figure(known, corrected))
