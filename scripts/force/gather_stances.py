"""Hand a recording's stances on as cycles and as strides."""

import json

import xarray as xr

from gaitdrift.engine.job import Job
from gaitdrift.force.cycles import marked_cycles, pooled_cycles, pooled_notes
from gaitdrift.force.segments import LISTING
from gaitdrift.force.strides import steadier_stances, strides_dataset
from gaitdrift.io.artifacts import notes_of


def _pool(job: Job) -> None:
    variants = {"none": list(job.load_together("stances", "signal"))}
    if job.inputs["aerial_stances"]:
        variants["aerial"] = list(job.load_together("aerial_stances", "aerial_signal"))
    notes = pooled_notes([stances for stances, _ in variants.get("aerial", variants["none"])])
    job.save(pooled_cycles(variants), "cycles", notes=notes)
    job.save(xr.Dataset(), "strides")


def main(job: Job) -> None:
    if job.params["pooled"]:
        return _pool(job)
    recorded = corrected = job.load("stances", LISTING)
    variants = {"none": recorded}
    if job.inputs["aerial_stances"]:
        variants["aerial"] = corrected = job.load("aerial_stances", LISTING)
    signals = [path.relative_to(job.out).as_posix() for path in job.inputs["signal"] + job.inputs["aerial_signal"]]
    job.save(marked_cycles(variants).assign_attrs(signals=json.dumps(signals)), "cycles", notes=notes_of(corrected))
    stances, notes = steadier_stances(recorded, corrected)
    job.save(strides_dataset(stances), "strides", notes=notes)
