"""Read one `grf.txt` file of the walking dataset."""

import hashlib

from gaitdrift.force.signal import COMPONENTS, force_dataset
from gaitdrift.job import Job
from gaitdrift.readers.wbds import SAMPLING_RATE_HZ, read_trial, trial_attributes
from gaitdrift.recording import Recording

PLATES = ("1", "2")


def main(job: Job) -> None:
    recording = Recording(**job.identity)
    columns = [f"F{axis}{plate}" for plate in PLATES for axis in "xyz"]  # Y is vertical
    table, raw = read_trial(job.path("file"), recording, "grf", columns)
    signal = force_dataset(table[columns].to_numpy().T.reshape(2, 3, -1), PLATES, COMPONENTS, SAMPLING_RATE_HZ)
    attributes = trial_attributes(job.load_table("trials"), recording)
    job.save(signal.assign_attrs(attributes, source_sha256=hashlib.sha256(raw).hexdigest()))
