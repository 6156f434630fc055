"""Hand a recording's stances on, as cycles with their measures and as a series of strides."""

import json

import xarray as xr

from gaitdrift.cycles.by_foot import by_foot
from gaitdrift.cycles.series import RecordedCycles
from gaitdrift.cycles.stored import signal_paths, without_curves
from gaitdrift.engine.job import Job
from gaitdrift.force.cycles import pooled_cycles, pooled_notes, stance_cycles, with_drift_removed
from gaitdrift.force.segments import LISTING
from gaitdrift.force.strides import leading_foot_strides, steadier_stances
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.forms import SIGNAL


def _pool(job: Job) -> None:
    trials = list(job.load_together("stances", "signal"))
    cycles = pooled_cycles(trials)
    if job.inputs["aerial_stances"]:
        trials = list(job.load_together("aerial_stances", "aerial_signal"))
        cycles = with_drift_removed(cycles, pooled_cycles(trials))
    notes = pooled_notes([stances for stances, _ in trials])
    job.save(cycles, "measures", notes=notes)
    job.save(by_foot(RecordedCycles(cycles, {})), "cycles", notes=notes)
    job.save(xr.Dataset(), "strides")


def main(job: Job) -> None:
    if job.params["pooled"]:
        return _pool(job)
    recorded = corrected = job.load("stances", LISTING)
    signals = {"none": job.load("signal", SIGNAL)}
    cycles = stance_cycles(recorded, signals["none"])
    if job.inputs["aerial_stances"]:
        corrected, signals["aerial"] = job.load("aerial_stances", LISTING), job.load("aerial_signal", SIGNAL)
        cycles = with_drift_removed(cycles, stance_cycles(corrected, signals["aerial"]))
    paths = signal_paths(job, none=job.inputs["signal"], aerial=job.inputs["aerial_signal"])
    job.save(without_curves(cycles, paths), "measures", notes=notes_of(corrected))
    marks = by_foot(RecordedCycles(cycles, signals)).assign_attrs(signals=json.dumps(list(paths.values())))
    job.save(marks, "cycles", notes=notes_of(corrected))
    stances, notes = steadier_stances(recorded, corrected)
    job.save(leading_foot_strides(stances), "strides", notes=notes)
