"""Draw the thirteen figures of Kozłowska, Latka & West."""

from gaitdrift.job import Job
from gaitdrift.plots.kozlowska import paper_figures
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    tables = {key: job.load_table(key) for key in job.inputs if not key.startswith("example_")}
    examples = list(job.load_each("example_trends")), list(job.load_each("example_surrogates"))
    for number, figure in enumerate(paper_figures(tables, *examples), 1):
        save_figure(job, figure, f"figure{number}")
