"""Load `cycles` artifacts. Those of a continuous force only mark its cycles, since a copy would be large."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.cycles.series import cycle_variables
from gaitdrift.engine.job import Job
from gaitdrift.engine.recent import RECENT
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


def _whole(job: Job, path: Path, artifact: xr.Dataset) -> xr.Dataset:
    def read_and_cut() -> xr.Dataset:
        recorded, *others = (job.out / each for each in json.loads(artifact.attrs["signals"]))
        signals = [job.read(recorded, ["force", "time"]), *(job.read(each, ["force"]) for each in others)]
        return cut_out(artifact, signals)

    if "value" in artifact:
        return artifact
    # The marks' file holds the checksums of the signals, so its own stands for all three.
    return RECENT.derived((job.checksum(path), "cut out"), read_and_cut)


def load_cycles(job: Job, key: str) -> xr.Dataset:
    return _whole(job, job.inputs[key][0], job.load(key))


def each_cycles(job: Job, key: str) -> Iterator[xr.Dataset]:
    return (_whole(job, path, job.read(path)) for path in job.inputs[key])
