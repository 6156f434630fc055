"""The force recordings whose contacts cut a dataset's continuous curves."""

from pathlib import Path

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.errors import InputError
from gaitdrift.io.readers.pattern import match_files
from gaitdrift.io.recording import Recording
from gaitdrift.sources.listing import BLOCK, shown_path


def add_force_files(dataset: Dataset, found: dict[Recording, Reading]) -> None:
    """Put each trial's file of force after the recording's own files, in their order."""
    pattern, option = dataset.settings.cut.force or "", f"datasets.{dataset.name}.cut.force"
    try:
        files = match_files(dataset.study_folder, pattern, dataset.settings.conditions)
    except InputError as error:
        raise InputError(f"{option}: {str(error).removeprefix('files: ')}") from None
    own = {file for reading in found.values() for file in reading.files}
    for recording, reading in found.items():
        for part, path in zip(reading.facts["parts"], list(reading.files), strict=True):
            labels = reading.facts.get("factors", {}) | vars(recording) | {"trial": part["trial"]}
            if BLOCK in reading.facts:  # the force is named as the whole file is
                of_file = [level for name, level in reading.facts.get("factors", {}).items() if name != BLOCK]
                labels["condition"] = "_".join(of_file)
            fitting = [
                file
                for file, named in files.items()
                if file not in own - {path} and all(labels.get(k) == v for k, v in named.items() if k != "factors")
            ]
            if len(fitting := [file for file in fitting if file != path] or fitting) != 1:
                cause = f'"{pattern}" matches {len(fitting) or "no"} files for {shown_path(dataset, Path(path))}'
                raise InputError(f"{option}: {cause}. Give it the labels that `files` has, or exclude that recording.")
            reading.files.append(fitting[0])
    used = [
        (file, reading.facts.get(BLOCK, {}).get("name"))
        for reading in found.values()
        for file in reading.files[len(reading.facts["parts"]) :]
    ]
    if len(set(used)) < len(used):
        raise InputError(f'{option}: "{pattern}" gives several trials one file. Give it the labels that `files` has.')
