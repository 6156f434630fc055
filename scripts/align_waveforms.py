"""Time-normalise and synchronise one recording's curves, and keep the shifts."""

from gaitdrift.job import Job
from gaitdrift.waveforms.alignment import Reference
from gaitdrift.waveforms.curves import from_datasets, to_dataset
from gaitdrift.waveforms.synchronizing import normalize_curves, synchronize_curves


def main(job: Job) -> None:
    curves, nodes, references = from_datasets([job.load("curves")]), job.params["curve_nodes"], None
    if "reference" in job.inputs:
        cohort = job.load("reference")
        nodes = cohort.sizes["node"]
        if "group" in cohort:
            groups = zip(cohort.group.values, cohort.curve.values, cohort.peak.values, strict=True)
            references = {str(group): Reference(curve, int(peak)) for group, curve, peak in groups}
    aligned = synchronize_curves(normalize_curves(curves, nodes), job.params["synchronize"], references)
    job.save(to_dataset(aligned, "aligned curves", along="node"))
