"""Read one of the two filtered trials of Pataky & Rao's Figure 4, with their numbering of its stances."""

import pandas as pd

from gaitdrift.artifacts import variable
from gaitdrift.force.signal import force_dataset
from gaitdrift.job import Job


def main(job: Job) -> None:
    table = pd.read_csv(job.path("file"))
    signal = force_dataset(table["GRF"].to_numpy()[None, None], ["1"], ["vertical"], sampling_rate_hz=300)
    job.save(signal.assign(stance=variable("time", table["Cycle"].to_numpy(), "1", "stance number; 0 is swing")))
