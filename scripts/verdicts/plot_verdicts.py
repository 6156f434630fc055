"""Draw the conditions' means with their significant regions, and the map of the drift."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.report.style import PRINT_DPI, save_figure
from gaitdrift.verdicts.plots import first_figure, map_figure, paper_figure, shown_of


def main(job: Job) -> None:
    cohort, tables = from_dataset(job.load("levels")), job.load_tables()
    shown = shown_of(cohort, job.settings, tables)
    save_figure(job, first_figure(shown, tables["settling"]), "finding")
    save_figure(job, paper_figure(shown), "cohort_means", dpi=PRINT_DPI)
    save_figure(job, map_figure(shown, tables["settling"], tables["drift_sizes"].measure.tolist()), "drift_map")
