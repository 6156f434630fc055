"""A recording's curves as a run would read and cut them, for `init`, `check` and the explorer."""

from pathlib import Path

import xarray as xr

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.force.footfalls import footfalls_dataset
from gaitdrift.sources import own_files
from gaitdrift.waveforms.cutting import cut_recording


def read_cycles(dataset: Dataset, reading: Reading) -> tuple[xr.Dataset, list[str]]:
    """`own_files.read`, with a continuous recording cut into its cycles."""
    return cut_if_continuous(dataset, reading, *own_files.read(dataset, reading))


def cut_if_continuous(
    dataset: Dataset, reading: Reading, recording: xr.Dataset, notes: list[str]
) -> tuple[xr.Dataset, list[str]]:
    if "cut_by" not in recording.attrs:
        return recording, notes
    files, options = [Path(file) for file in reading.files], own_files.options_of(dataset, reading)
    footfalls = footfalls_dataset(files, options, dataset.name) if recording.cut_by == "force" else None
    cycles, remarks = cut_recording(recording, footfalls, options.max_gap_s, str(files[0]))
    return cycles, [*notes, *remarks]
