"""Read the knee flexion of one `ang.txt` file: the mean cycle of each leg, as the trials "R" and "L"."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.forms import recorded_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.signals.padding import stack
from gaitdrift.studies.pataky.readers import read_trial, trial_attributes

SIDES = ("R", "L")


def read_knees(path: Path, recording: Recording, trials: pd.DataFrame) -> tuple[xr.Dataset, list[str]]:
    curves, notes, checksum = [], [], ""
    for side in SIDES:
        column = f"{side}KneeAngleZ"  # Z is flexion
        try:
            table, raw = read_trial(path, recording, "ang", [column])
        except InputError as error:
            # One bad file of hundreds is left out and listed; the claim is then judged as partial.
            curves.append(np.full(1, np.nan))
            notes.append(str(error))
            continue
        angle_deg, checksum = table[column].to_numpy(), hashlib.sha256(raw).hexdigest()
        if not np.isfinite(angle_deg[[0, -1]]).all():
            # Stretching the rest over the whole cycle would move every event in it.
            angle_deg = np.full(angle_deg.size, np.nan)
            notes.append(f"{column} is missing at an end of the cycle, or throughout.")
        curves.append(angle_deg)
    artifact = recorded_dataset(stack(curves), SIDES, "deg")
    attributes = trial_attributes(trials, recording)
    return artifact.assign_attrs(attributes, source_sha256=checksum), notes
