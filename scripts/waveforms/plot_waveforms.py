"""Draw the first subjects' curves after each stage, each condition's mean, and the SPM tests."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.waveforms.chain import from_artifacts
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.plots import fields_figure, means_figure, stages_figure


def main(job: Job) -> None:
    settings, cohort = job.settings, from_datasets([job.load("cohort")])
    conditions = [name for name in settings.conditions if name in set(cohort.facts.condition)]
    drawn = from_artifacts(
        [*job.load_each("read")], [*job.load_each("cleaned")], from_datasets(job.load_each("aligned"))
    )
    save_figure(job, stages_figure(drawn, conditions, settings.curve_label), "waveform_stages")
    save_figure(job, means_figure(cohort, conditions, settings.curve_label), "waveform_means")
    save_figure(job, fields_figure(job.load("fields")), "waveform_spm")
