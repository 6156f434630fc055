"""Draw the first subjects' curves after each stage, each condition's mean, and the SPM tests."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure

from gaitdrift.engine.job import Job
from gaitdrift.report.style import Look, save_figure
from gaitdrift.waveforms.chain import from_artifacts
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.plots import fields_figure, means_figure, pages, stages_figure


def main(job: Job) -> None:
    label, cohort, fields = job.settings.curve_label, from_datasets([job.load("cohort")]), job.load("fields")
    conditions = [name for name in job.settings.conditions if name in set(cohort.facts.condition)]
    look = Look.of(job.settings)
    aligned = from_datasets(job.load_each("aligned"))
    drawn = from_artifacts([*job.load_each("read")], [*job.load_each("cleaned")], aligned)

    def save(key: str, measures: np.ndarray, draw: Callable[[np.ndarray], Figure]) -> None:
        """`measures` has one for each curve or test, and `draw` is told which of those a page shows."""

        def page(shown: Sequence[str]) -> Figure:
            return draw(np.isin(measures, shown))

        figures = pages(list(dict.fromkeys(measures)), page)
        save_figure(job, next(figures), key, figures)

    save("waveform_stages", aligned.measure, lambda own: stages_figure(drawn.subset(own), conditions, label, look))
    save("waveform_means", cohort.measure, lambda own: means_figure(cohort.subset(own), conditions, label, look))
    save("waveform_spm", fields.measure.values, lambda own: fields_figure(fields.isel(test=own), look))
