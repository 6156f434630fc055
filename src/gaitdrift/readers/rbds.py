"""Read the force files of Fukuchi et al.'s running dataset, and the dryft sample that was made from one."""

from pathlib import Path

import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError

SAMPLING_RATE_HZ = 300.0


def _columns(path: Path, names: list[str], *, headed: bool) -> Array:
    try:
        table = pd.read_csv(path, sep="\t", names=None if headed else names, usecols=names, dtype=float)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: not a force table of this dataset ({error}). Fetch it again.") from None
    return table[names].to_numpy().T


def read_forces(path: Path) -> Array:
    """Anteroposterior, vertical and mediolateral force in N, as (component, sample)."""
    return _columns(path, ["Fx", "Fy", "Fz"], headed=True)


def read_dryft_sample(path: Path) -> Array:
    """Vertical force in N, as (1, sample)."""
    return _columns(path, ["Fy"], headed=False)
