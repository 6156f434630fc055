"""Read the knee flexion of one `ang.txt` file: the mean cycle of each leg, as the trials "R" and "L"."""

import hashlib

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.job import Job
from gaitdrift.readers.wbds import read_trial, trial_attributes
from gaitdrift.recording import Recording
from gaitdrift.waveforms.curves import recorded_dataset
from gaitdrift.waveforms.padding import stack

SIDES = ("R", "L")


def main(job: Job) -> None:
    recording, curves, notes, checksum = Recording(**job.identity), [], [], ""
    for side in SIDES:
        column = f"{side}KneeAngleZ"  # Z is flexion
        try:
            table, raw = read_trial(job.path("file"), recording, "ang", [column])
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
    attributes = trial_attributes(job.load_table("trials"), recording)
    job.save(artifact.assign_attrs(attributes, source_sha256=checksum), notes=notes)
