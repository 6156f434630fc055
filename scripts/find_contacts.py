"""Find one recording's bouts, contacts and sides."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from gaitdrift.accelerometer.steps import LOWEST_RATE_HZ, find_steps, step_table
from gaitdrift.job import Job


def notes(signal: xr.Dataset, steps: pd.DataFrame, job: Job) -> Iterator[str]:
    if signal.sampling_rate_hz < LOWEST_RATE_HZ:
        yield f"No steps were sought: they need a sampling rate of at least {LOWEST_RATE_HZ} Hz."
        return
    if steps.empty:
        yield f"No steps were found: nowhere are there {job.params['accelerometer.min_steps']} in a row."
        return
    if irregular := steps.step_time.isna().sum() - steps.bout.nunique():
        yield f"Intervals left out as missed or extra steps: {irregular} of {len(steps) - steps.bout.nunique()}."
    if mismatched := ((steps.detector != "published") & (steps.detector != steps.gait)).sum():
        yield f"{mismatched} steps look like the other gait than the detector's. Set accelerometer.detector to auto."


def main(job: Job) -> None:
    signal = job.load("signal")
    steps = find_steps(signal, job.params)
    job.save(steps, notes=notes(signal, step_table(steps), job))
