"""Hand a recording's stances on as cycles and as strides."""

import xarray as xr

from gaitdrift.engine.job import Job
from gaitdrift.force.cycles import as_cycles, pooled_cycles, pooled_notes
from gaitdrift.force.strides import steadier_stances, strides_dataset
from gaitdrift.io.artifacts import notes_of


def _pool(job: Job) -> None:
    variants = {"none": list(job.load_each("stances"))}
    if job.inputs["aerial_stances"]:
        variants["aerial"] = list(job.load_each("aerial_stances"))
    job.save(pooled_cycles(variants), "cycles", notes=pooled_notes(variants.get("aerial", variants["none"])))
    job.save(xr.Dataset(), "strides")


def main(job: Job) -> None:
    if job.params["pooled"]:
        return _pool(job)
    recorded = corrected = job.load("stances")
    variants = {"none": (recorded, job.load("signal"))}
    if job.inputs["aerial_stances"]:
        corrected = job.load("aerial_stances")
        variants["aerial"] = corrected, job.load("aerial_signal")
    job.save(as_cycles(variants), "cycles", notes=notes_of(corrected))
    stances, notes = steadier_stances(recorded, corrected)
    job.save(strides_dataset(stances), "strides", notes=notes)
