"""Load `cycles` artifacts. Those of a continuous force only mark its cycles, since a copy would be large."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.cycles.series import cycle_variables
from gaitdrift.engine.job import Job
from gaitdrift.engine.recent import RECENT
from gaitdrift.errors import InputError
from gaitdrift.signals.stances import Stances, register


def cut_out(marks: xr.Dataset, signals: Sequence[xr.Dataset]) -> xr.Dataset:
    """Register the marked cycles of each variant's force."""
    first, last, sources = (marks.variables[name].values for name in ("first_sample", "last_sample", "trace_source"))
    traces_n = np.stack([each.variables["force"].values for each in signals], axis=2)
    samples_s, nodes = signals[0].variables["time"].values, marks.sizes["node"]
    times_s = np.full((*first.shape, nodes), np.nan)
    force_n = np.full((len(first), traces_n.shape[1], *times_s.shape[1:]), np.nan)
    for foot, variant in np.ndindex(first.shape[:2]):
        marked = first[foot, variant] >= 0
        stances = Stances(first[foot, variant, marked], last[foot, variant, marked])
        times_s[foot, variant, : len(stances)] = register(samples_s, stances, nodes)
        force_n[foot, :, variant, : len(stances)] = register(traces_n[sources[foot], :, variant], stances, nodes)
    return marks.assign(cycle_variables(force_n, times_s, traces_n, samples_s, name="force", units="N", time_units="s"))


def _signal(job: Job, marks: xr.Dataset, name: str, only: list[str]) -> xr.Dataset:
    """Snakemake sees to it that the marks are the signal's, unless it is told to leave rules out."""
    if job.checksum(job.out / name) != json.loads(marks.attrs["input_sha256"])[name]:
        raise InputError(f"{name}: changed since its cycles were marked. Delete it, and run the whole study again.")
    return job.read(job.out / name, only)


def _whole(job: Job, path: Path, artifact: xr.Dataset) -> xr.Dataset:
    def read_and_cut() -> xr.Dataset:
        recorded, *others = json.loads(artifact.attrs["signals"])
        signals = [_signal(job, artifact, recorded, ["force", "time"])]
        return cut_out(artifact, signals + [_signal(job, artifact, each, ["force"]) for each in others])

    if "value" in artifact:
        return artifact
    # The marks' file holds the checksums of the signals, so its own stands for them too.
    return RECENT.derived((job.checksum(path), "cut out"), read_and_cut, keep=bool(job.identity))


def load_cycles(job: Job, key: str) -> xr.Dataset:
    return _whole(job, job.inputs[key][0], job.load(key))


def each_cycles(job: Job, key: str) -> Iterator[xr.Dataset]:
    return (_whole(job, path, job.read(path)) for path in job.inputs[key])
