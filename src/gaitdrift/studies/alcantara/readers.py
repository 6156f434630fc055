"""Read the force files of Fukuchi et al.'s running dataset, and the dryft sample that was made from one."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.forms import COMPONENTS, force_dataset, with_centres

SAMPLING_RATE_HZ = 300.0


def _columns(path: Path, names: list[str], *, headed: bool) -> Array:
    try:
        table = pd.read_csv(path, sep="\t", names=None if headed else names, usecols=names, dtype=float)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: not a force table of this dataset ({error}). Fetch it again.") from None
    return table[names].to_numpy().T


def read_rbds(path: Path) -> xr.Dataset:
    """X is forward, Y up and Z to the right."""
    *force_n, right_mm = _columns(path, ["Fx", "Fy", "Fz", "COPz"], headed=True)
    return with_centres(force_dataset(np.array([force_n]), ["1"], COMPONENTS, SAMPLING_RATE_HZ), [right_mm / 1000])


def read_masses(paths: list[Path]) -> pd.DataFrame:
    """Each runner's mass, from RBDSinfo.xlsx if it is there."""
    sheets = [
        pd.read_excel(path, sheet_name=3, usecols=["Subject", "Mass"]).drop_duplicates("Subject") for path in paths
    ]
    rows = [(f"{int(subject):03}", mass_kg) for sheet in sheets for subject, mass_kg in sheet.to_numpy()]
    return pd.DataFrame(rows, columns=["subject", "mass_kg"])


def read_dryft_sample(path: Path) -> xr.Dataset:
    return force_dataset(_columns(path, ["Fy"], headed=False)[None], ["1"], ["vertical"], SAMPLING_RATE_HZ)
