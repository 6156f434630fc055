"""Read the hip's and the ankle's acceleration from the R data frame of Karas et al."""

import rdata
import xarray as xr

from gaitdrift.accelerometer.signal import acceleration_dataset
from gaitdrift.artifacts import variable
from gaitdrift.job import Job

RATE_HZ = 100
# The sensor lies flat on the side of the hip, so its normal is the mediolateral axis.
HIP_AXES = {"vertical": "y", "mediolateral": "z", "anteroposterior": "x"}


def main(job: Job) -> None:
    as_numbers = {**rdata.conversion.DEFAULT_CLASS_MAP, "POSIXct": lambda seconds, _: seconds}
    table = rdata.read_rda(job.path("file"), constructor_dict=as_numbers)["acc_running"]
    hip, ankle = (table.loc[table.loc_id == place, list(HIP_AXES.values())] for place in ("left_hip", "left_ankle"))
    job.save(acceleration_dataset(hip.to_numpy().T * [[-1], [1], [1]], list(HIP_AXES), RATE_HZ))  # up is -y
    magnitude = variable("time", (ankle**2).sum(axis=1).to_numpy() ** 0.5, "g", "size of the ankle's acceleration")
    job.save(xr.Dataset({"magnitude": magnitude}, attrs={"sampling_rate_hz": float(RATE_HZ)}), "ankle")
