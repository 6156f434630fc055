"""Read the knee flexion of one `processed.txt` file: the mean cycle of each leg, as the trials "R" and "L"."""

from pathlib import Path

import pandas as pd
import xarray as xr

from gaitdrift.io.forms import recorded_dataset

SIDES = ("R", "L")


def read_knees(path: Path, speed_m_s: float) -> xr.Dataset:
    columns = [f"{side}kneeAngZ{10 * speed_m_s:.0f}" for side in SIDES]  # Z is flexion
    angles_deg = pd.read_csv(path, sep="\t", usecols=columns)[columns].to_numpy().T
    return recorded_dataset(angles_deg, SIDES, "deg").assign_attrs(speed_m_s=speed_m_s)
