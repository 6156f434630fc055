"""Draw the first subjects' curves after each stage, for quality control."""

from gaitdrift.job import Job
from gaitdrift.plots.style import save_figure
from gaitdrift.plots.waveforms import stages_figure
from gaitdrift.waveforms.chain import Processed
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.padding import left_justified, stack
from gaitdrift.waveforms.synchronizing import normalize_curves


def main(job: Job) -> None:
    cleaned = list(job.load_each("cleaned"))
    recorded, smoothed = from_datasets(job.load_each("recorded")), from_datasets(cleaned)
    aligned = from_datasets(job.load_each("aligned"))
    stages = {
        "recorded": recorded.changed(left_justified(recorded.values)),
        "cleaned": smoothed.changed(stack([each.filled.values for each in cleaned])),
        "smoothed": smoothed,
        "normalised": normalize_curves(smoothed, aligned.values.shape[1]),
        "aligned": aligned,
    }
    processed = Processed(stages, stack([each.outlier.values for each in cleaned]) == 1)
    save_figure(job, stages_figure(processed, job.params["conditions"], job.params["curve_label"]), "waveform_stages")
