"""The force recordings whose contacts cut a dataset's continuous curves."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.errors import InputError
from gaitdrift.io.listing import shown_path
from gaitdrift.io.readers.pattern import match_files
from gaitdrift.recording import Recording

if TYPE_CHECKING:
    import xarray as xr


def add_force_files(dataset: Dataset, found: dict[Recording, Reading]) -> None:
    """Put each trial's file of force after the recording's own files, in their order."""
    pattern, option = dataset.settings["cut"]["force"], f"datasets.{dataset.name}.cut.force"
    try:
        files = match_files(dataset.study_folder, pattern, dataset.settings["conditions"])
    except InputError as error:
        raise InputError(f"{option}: {str(error).removeprefix('files: ')}") from None
    own = {file for reading in found.values() for file in reading.files}
    for recording, reading in found.items():
        for part, path in zip(reading.facts["parts"], list(reading.files), strict=True):
            labels = reading.facts.get("factors", {}) | vars(recording) | {"trial": part["trial"]}
            fitting = [
                file
                for file, named in files.items()
                if file not in own - {path} and all(labels.get(k) == v for k, v in named.items() if k != "factors")
            ]
            if len(fitting := [file for file in fitting if file != path] or fitting) != 1:
                cause = f'"{pattern}" matches {len(fitting) or "no"} files for {shown_path(dataset, Path(path))}'
                raise InputError(f"{option}: {cause}. Give it the labels that `files` has, or exclude that recording.")
            reading.files.append(fitting[0])
    used = [file for reading in found.values() for file in reading.files[len(reading.facts["parts"]) :]]
    if len(set(used)) < len(used):
        raise InputError(f'{option}: "{pattern}" gives several trials one file. Give it the labels that `files` has.')


def read_force_of(path: Path, options: dict[str, Any], dataset: str) -> tuple["xr.Dataset", float]:
    """A trial's force, and the time of its first sample. The dataset's rate and columns are its curves'."""
    import numpy as np

    from gaitdrift.io.readers.columns import time_column
    from gaitdrift.io.readers.force import read_force
    from gaitdrift.io.readers.recordings import open_table
    from gaitdrift.io.readers.traces import start_of

    own = {"columns": {}, "table": None, "sampling_rate_hz": options["cut"]["force_rate_hz"]}
    options = options | own | {"units": options["units"] | {"time": None}}
    try:
        table = open_table("force", path, options, dataset)
        signal, time = read_force(table, options)[0], time_column(table)
    except InputError as error:
        raise InputError(str(error).replace("sampling_rate_hz", "cut.force_rate_hz")) from None
    stamps = np.zeros(0) if time is None else table.numbers([time])[0]
    return signal, start_of(table, time, stamps, signal.sampling_rate_hz)
