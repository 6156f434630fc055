"""Replace the outliers and gaps in one recording's curves, keep the mask, and smooth them."""

from gaitdrift.engine.job import Job
from gaitdrift.io.artifacts import variable
from gaitdrift.waveforms.by_hand import OF_CUTTING
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import from_datasets, to_dataset


def main(job: Job) -> None:
    settings, recorded = job.settings, job.load("curves")
    cleaned, mask = clean_curves(from_datasets([recorded]), settings.outliers)
    artifact = to_dataset(smooth_curves(cleaned, settings.smoothing), "cleaned and smoothed curves").assign(
        outlier=variable(("trial", "sample"), mask, "1", "whether the sample was an outlier"),
        filled=variable(("trial", "sample"), cleaned.values, cleaned.units, "cleaned curves, before smoothing"),
    )
    job.save(artifact.assign_attrs({name: recorded.attrs[name] for name in OF_CUTTING if name in recorded.attrs}))
