"""Draw the thirteen figures of Kozłowska, Latka & West."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.studies.kozlowska.figures import paper_figures


def main(job: Job) -> None:
    figures = paper_figures(job.load_tables(), list(job.load_each("trends")), list(job.load_each("surrogates")))
    for number, figure in enumerate(figures, 1):
        save_figure(job, figure, f"figure{number}")
