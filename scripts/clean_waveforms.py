"""Replace the outliers and gaps in one recording's curves, keep the mask, and smooth them."""

from gaitdrift.artifacts import variable
from gaitdrift.job import Job
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import from_datasets, to_dataset


def main(job: Job) -> None:
    cleaned, mask = clean_curves(from_datasets([job.load("curves")]), job.params["outliers"])
    artifact = to_dataset(smooth_curves(cleaned, job.params["smoothing"]), "cleaned and smoothed curves").assign(
        outlier=variable(("trial", "sample"), mask, "1", "whether the sample was an outlier"),
        filled=variable(("trial", "sample"), cleaned.values, cleaned.units, "cleaned curves, before smoothing"),
    )
    job.save(artifact)
