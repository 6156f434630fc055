"""Fit a piecewise linear trend to each parameter of a stride series."""

from gaitdrift.engine.job import Job
from gaitdrift.strides.by_hand import match_strides
from gaitdrift.strides.series import stride_clock, trends_dataset
from gaitdrift.waveforms.by_hand import strides_left_out


def main(job: Job) -> None:
    strides, left_out = job.load("strides"), None
    if job.inputs["cut"]:
        left_out = strides_left_out(job.left_out, job.load("cut"))
    elif job.left_out:
        left_out = match_strides(job.left_out, stride_clock(strides), job.identity["trial"]).is_out
    trends, notes = trends_dataset(strides, job.settings.mars, left_out)
    job.save(trends, notes=notes)
