"""The cycles of a continuous force, which are marked and not copied."""

import shutil

import numpy as np
import pytest
import xarray as xr

from gaitdrift.cycles.model import new_cycles
from gaitdrift.engine.tasks import run_here
from gaitdrift.errors import InputError
from lab import write_lab
from running import datasets_of, snakemake_here


def run(study, **options):
    snakemake_here(datasets_of("analyze", study.parent / "out", study=study), "--until", "detrend_cycles", **options)
    return study.parent / "out/lab"


def test_reported_slopes_come_from_the_filtered_force_and_not_from_a_rounded_copy(tmp_path):
    out = run(write_lab(tmp_path, [("a", 4)]))
    signal, stances = (xr.load_dataset(out / f"{stage}/a_4.nc").isel(plate=0) for stage in ("filter", "segment"))
    stances = stances.sel(component="vertical", cycle=stances.accepted)
    samples = np.linspace(stances.first_sample.values, stances.last_sample.values, 101, axis=1)
    force_n = np.interp(samples, np.arange(signal.sizes["time"]), signal.force.sel(component="vertical"))
    assert 0 < np.abs(stances.force - force_n).max() < 1e-9 * force_n.max()
    slopes = [np.polyfit(x / signal.sampling_rate_hz, y, 1)[0] for x, y in zip(samples.T, force_n.T, strict=True)]
    found = xr.load_dataset(out / "trends/a_4.nc").cycle_slope.sel(component="vertical", variant="none")[0]
    np.testing.assert_allclose(found, slopes, rtol=0, atol=1e-11)


def test_marks_are_never_cut_from_another_signal(tmp_path):
    def swapping(task):
        if task.script.stem == "detrend_cycles":
            shutil.copy(task.out / "lab/drift/c_4.nc", task.out / "lab/filter/c_4.nc")
        run_here(task)

    with pytest.raises(InputError, match=r"filter/c_4\.nc: changed"):
        run(write_lab(tmp_path, [("c", 4)]), run_task=swapping)


def test_a_measure_cannot_take_the_name_of_a_dimension():
    with pytest.raises(ValueError, match='cannot be called "node"'):
        new_cycles(2, {"node": xr.Variable("cycle", [1.0, 2.0])})
