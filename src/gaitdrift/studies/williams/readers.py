"""Read the recordings of Karas et al. and of Alcantara et al. (2022)."""

from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
import rdata
import xarray as xr

from gaitdrift.accelerometer.scoring import reference_dataset
from gaitdrift.arrays import Array, true_runs
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import acceleration_dataset

_KARAS_RATE_HZ, _ALCANTARA_RATE_HZ = 100, 500
_CONTACT_BODY_WEIGHTS = 0.05
# The sensor lies flat on the side of the hip, so its normal is the mediolateral axis.
_HIP_AXES = {"vertical": "y", "mediolateral": "z", "anteroposterior": "x"}


def read_karas(path: Path) -> tuple[xr.Dataset, xr.Dataset]:
    """The hip's acceleration and the size of the ankle's, from an R data frame."""
    as_numbers = {**rdata.conversion.DEFAULT_CLASS_MAP, "POSIXct": lambda seconds, _: seconds}
    table = rdata.read_rda(path, constructor_dict=as_numbers)["acc_running"]
    hip, ankle = (table.loc[table.loc_id == place, list(_HIP_AXES.values())] for place in ("left_hip", "left_ankle"))
    signal = acceleration_dataset(hip.to_numpy().T * [[-1], [1], [1]], list(_HIP_AXES), _KARAS_RATE_HZ)  # up is -y
    magnitude = variable("time", (ankle**2).sum(axis=1).to_numpy() ** 0.5, "g", "size of the ankle's acceleration")
    return signal, xr.Dataset({"magnitude": magnitude}, attrs={"sampling_rate_hz": float(_KARAS_RATE_HZ)})


def _row(path: Path, row: int) -> Array:
    with path.open() as lines:
        return np.loadtxt(islice(lines, row, row + 1), delimiter=",")


def read_alcantara(acceleration: Path, forces: Path, table: Path, *, row: int) -> tuple[xr.Dataset, xr.Dataset]:
    """One trial's acceleration, and the contacts of its force."""
    info, force, axes = pd.read_csv(table).iloc[row], _row(forces, row), ["vertical", "anteroposterior"]
    signal = acceleration_dataset(_row(acceleration, row).reshape(2, -1), axes, _ALCANTARA_RATE_HZ, info.Speed)
    # A contact is whole, and is more than the filter's ripple in flight. Its edges lie between two samples.
    runs = zip(*true_runs(force > _CONTACT_BODY_WEIGHTS), strict=True)
    edges = np.array([(a, b) for a, b in runs if a > 0 and b < force.size and force[a:b].max() > 1])
    return signal.assign_attrs(mass_kg=info.Mass), reference_dataset(*((edges.T - 0.5) / _ALCANTARA_RATE_HZ))
