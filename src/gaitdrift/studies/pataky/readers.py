"""Read the files of Fukuchi et al.'s walking dataset."""

import hashlib
import io
import warnings
import zipfile
import zlib
from functools import lru_cache
from pathlib import Path

import pandas as pd
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.studies.pataky.wbds import file_name, recording_of

SAMPLING_RATE_HZ = 300.0
MAX_FILE_BYTES = 100 * 10**6  # a real one has 1 MB
_INFO_COLUMNS = {"AgeGroup": "group", "Mass": "mass_kg", "GaitSpeed(m/s)": "speed_m_s", "TreadHands": "held_handrail"}


@lru_cache(maxsize=2)
def _archive(path: Path, _modified_ns: int, content: str) -> tuple[zipfile.ZipFile, dict[Recording | None, str]]:
    # Listing 6,600 members takes longer than reading one, so a worker keeps the archive open.
    archive = zipfile.ZipFile(path)
    return archive, {recording_of(name, content): name for name in archive.namelist()}


def _bytes_of(path: Path, recording: Recording, content: str) -> bytes:
    if path.suffix != ".zip":
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    archive, members = _archive(path, path.stat().st_mtime_ns, content)
    with archive.open(members[recording]) as member:  # unpacked in memory, so no member's name is ever a path
        return member.read(MAX_FILE_BYTES + 1)


def read_trial(path: Path, recording: Recording, content: str, columns: list[str]) -> tuple[pd.DataFrame, bytes]:
    """Columns of a recording's "grf" or "ang" table, from its own file or from the archive; and the file's bytes."""
    place = f"{path}: {file_name(recording, content)}" if path.suffix == ".zip" else str(path)
    cure = "Fetch it again, or leave it out with `exclude:` in a --study file."
    try:
        raw = _bytes_of(path, recording, content)
        if len(raw) > MAX_FILE_BYTES:
            raise ValueError(f"larger than {MAX_FILE_BYTES // 10**6} MB")
        table = pd.read_csv(io.BytesIO(raw), sep="\t", usecols=["Time", *columns], dtype=float)
    except KeyError:
        raise InputError(f"{place} is not in the archive. {cure}") from None
    except (OSError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{place}: not a table of this dataset ({error}). {cure}") from None
    if len(table) < 2:
        raise InputError(f"{place}: no samples. {cure}")
    if (skips := table.index[table["Time"].diff().fillna(1) != 1]).size:
        raise InputError(f"{place}, line {skips[0] + 2}: Time does not count up by 1. {cure}")
    return table, raw


def read_info(path: Path) -> pd.DataFrame:
    """A row for each treadmill trial of WBDSinfo.xlsx."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # openpyxl remarks on the workbook's formatting
            sheet = pd.read_excel(path, engine="openpyxl", usecols=["FileName", *_INFO_COLUMNS])
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: not the dataset's subject table ({error}). Fetch it again.") from None
    rows = [
        {"subject": recording.subject, "condition": recording.condition} | {v: row[k] for k, v in _INFO_COLUMNS.items()}
        for row in sheet.to_dict("records")
        if (recording := recording_of(str(row["FileName"]), "grf"))
    ]
    return pd.DataFrame(rows, columns=["subject", "condition", *_INFO_COLUMNS.values()])


def trial_attributes(trials: pd.DataFrame, recording: Recording) -> dict[str, float | str]:
    """A recording's speed, age group and mass, from the result of `read_info`."""
    rows = trials[(trials.subject == recording.subject) & (trials.condition == recording.condition)]
    if rows.empty:
        raise InputError(f"WBDSinfo.xlsx does not list {file_name(recording, 'grf')}. Use the one that came with it.")
    return {name: rows[name].iloc[0] for name in ("speed_m_s", "group", "mass_kg")}


def read_forces(path: Path, recording: Recording, trials: pd.DataFrame) -> xr.Dataset:
    """One `grf.txt` file."""
    columns = [f"F{axis}{plate}" for plate in "12" for axis in "xyz"]  # Y is vertical
    table, raw = read_trial(path, recording, "grf", columns)
    signal = force_dataset(table[columns].to_numpy().T.reshape(2, 3, -1), ["1", "2"], COMPONENTS, SAMPLING_RATE_HZ)
    return signal.assign_attrs(trial_attributes(trials, recording), source_sha256=hashlib.sha256(raw).hexdigest())
