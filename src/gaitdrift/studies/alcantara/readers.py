"""Read the force files of Fukuchi et al.'s running dataset, and the dryft sample that was made from one."""

from pathlib import Path

import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.forms import COMPONENTS, force_dataset

SAMPLING_RATE_HZ = 300.0


def _columns(path: Path, names: list[str], *, headed: bool) -> Array:
    try:
        table = pd.read_csv(path, sep="\t", names=None if headed else names, usecols=names, dtype=float)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: not a force table of this dataset ({error}). Fetch it again.") from None
    return table[names].to_numpy().T


def read_rbds(path: Path) -> xr.Dataset:
    return force_dataset(_columns(path, ["Fx", "Fy", "Fz"], headed=True)[None], ["1"], COMPONENTS, SAMPLING_RATE_HZ)


def read_dryft_sample(path: Path) -> xr.Dataset:
    return force_dataset(_columns(path, ["Fy"], headed=False)[None], ["1"], ["vertical"], SAMPLING_RATE_HZ)
