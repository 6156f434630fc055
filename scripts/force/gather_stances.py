"""Hand a recording's stances on, as cycles with their measures and as a series of strides."""

import json

import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.by_foot import by_foot
from gaitdrift.cycles.series import RecordedCycles
from gaitdrift.cycles.stored import signal_paths, without_curves
from gaitdrift.engine.job import Job
from gaitdrift.force.cycles import pooled_cycles, pooled_notes, stance_cycles, with_drift_removed
from gaitdrift.force.measures import impact_force, impact_notes, less_drift
from gaitdrift.force.segments import LISTING
from gaitdrift.force.strides import leading_foot_strides, steadier_stances
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.forms import SIGNAL


def _impacts(job: Job, signals: list[xr.Dataset]) -> tuple[list[Array | None], list[str]]:
    """Each trial's force at the impacts' cutoff, where it has one, and the notes on those that cannot."""
    if not job.inputs["raw"]:
        return [None] * len(signals), []
    pairs = zip(job.load_each("raw", SIGNAL), signals, strict=True)
    notes = [note for each in signals for note in impact_notes(each.attrs["sampling_rate_hz"], job.settings)]
    return [impact_force(raw, signal, job.settings) for raw, signal in pairs], notes


def _pool(job: Job) -> None:
    gait, trials, signals = job.settings.gait, list(job.load_each("stances")), list(job.load_each("signal"))
    impacts_n, notes = _impacts(job, signals)
    each_trial = zip(trials, signals, impacts_n, strict=True)
    cycles = pooled_cycles([stance_cycles(stances, signal, gait, impact_n) for stances, signal, impact_n in each_trial])
    if job.inputs["aerial_stances"]:
        trials, parts = list(job.load_each("aerial_stances")), []
        for stances, corrected, signal, impact_n in zip(
            trials, job.load_each("aerial_signal"), signals, impacts_n, strict=True
        ):
            parts.append(stance_cycles(stances, corrected, gait, less_drift(impact_n, signal, corrected)))
        cycles = with_drift_removed(cycles, pooled_cycles(parts))
    notes += pooled_notes(trials)
    job.save(cycles, "measures", notes=notes)
    job.save(by_foot(RecordedCycles(cycles, {})), "cycles", notes=notes)
    job.save(xr.Dataset(), "strides")


def main(job: Job) -> None:
    if job.params["pooled"]:
        return _pool(job)
    recorded = corrected = job.load("stances", LISTING)
    gait, signals = job.settings.gait, {"none": job.load("signal", SIGNAL)}
    (impact_n,), notes = _impacts(job, [signals["none"]])
    cycles = stance_cycles(recorded, signals["none"], gait, impact_n)
    if job.inputs["aerial_stances"]:
        corrected, signals["aerial"] = job.load("aerial_stances", LISTING), job.load("aerial_signal", SIGNAL)
        impact_n = less_drift(impact_n, signals["none"], signals["aerial"])
        cycles = with_drift_removed(cycles, stance_cycles(corrected, signals["aerial"], gait, impact_n))
    paths = signal_paths(job, none=job.inputs["signal"], aerial=job.inputs["aerial_signal"])
    job.save(without_curves(cycles, paths), "measures", notes=[*notes_of(corrected), *notes])
    marks = by_foot(RecordedCycles(cycles, signals)).assign_attrs(signals=json.dumps(list(paths.values())))
    job.save(marks, "cycles", notes=notes_of(corrected))
    stances, notes = steadier_stances(recorded, corrected)
    job.save(leading_foot_strides(stances), "strides", notes=notes)
