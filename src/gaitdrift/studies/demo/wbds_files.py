"""Write simulated walking in the file format of Fukuchi et al.'s dataset."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from openpyxl import Workbook

from gaitdrift.io.artifacts import variable
from gaitdrift.io.files import replacing
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.studies.demo.walking import Trial, walker, walking_trial
from gaitdrift.studies.pataky import wbds
from gaitdrift.studies.pataky.readers import SAMPLING_RATE_HZ

_CHANNELS = ("Fx", "Fy", "Fz", "COPx", "COPy", "COPz", "Ty")


def trial_of(seed: int, recording: Recording) -> Trial:
    return walking_trial(seed, int(recording.subject), int(recording.condition[1:]))


def force_text(trial: Trial) -> str:
    """A `grf.txt` file. The centre of pressure and the free moment are not simulated, and read zero."""
    header = "\t".join(["Time", *(f"{channel}{plate}" for plate in (1, 2) for channel in _CHANNELS)])
    samples = trial.force_n.shape[-1]
    rows = np.column_stack([np.arange(samples) + 1, trial.force_n.reshape(6, samples).T])
    line = "%d" + "\t%.2f\t%.2f\t%.2f\t0\t0\t0\t0" * 2 + "\n"
    return f"{header}\n{line * samples % tuple(rows.ravel().tolist())}"


def info_workbook(seed: int, recordings: Iterable[Recording]) -> bytes:
    """A `WBDSinfo.xlsx`, whose title marks the cohort as simulated."""
    workbook = Workbook()
    workbook.properties.title = wbds.SIMULATED_MARK
    sheet = workbook.active
    sheet.append(["Subject", "FileName", "AgeGroup", "Mass", "GaitSpeed(m/s)", "TreadHands", "Notes"])
    for each in recordings:
        person = walker(seed, int(each.subject))
        speed_m_s = person.speed_m_s(int(each.condition[1:]))
        name = wbds.file_name(each, "grf")
        sheet.append([int(each.subject), name, person.group, person.mass_kg, speed_m_s, "No", "simulated"])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def write_cohort(folder: Path, recordings: Sequence[Recording], seed: int) -> None:
    """Write `WBDSascii.zip` and `WBDSinfo.xlsx`."""
    with replacing(folder / wbds.INFO.name) as temporary:
        temporary.write_bytes(info_workbook(seed, recordings))
    with (
        replacing(folder / wbds.ARCHIVE.name) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for each in recordings:
            archive.writestr(f"WBDSascii/{wbds.file_name(each, 'grf')}", force_text(trial_of(seed, each)))


def walking_datasets(seed: int, recording: Recording) -> tuple[xr.Dataset, xr.Dataset]:
    """A trial as reading its files would give it, and the trends that were planted in it."""
    trial, person = trial_of(seed, recording), walker(seed, int(recording.subject))
    signal = force_dataset(trial.force_n.round(2), ["1", "2"], COMPONENTS, SAMPLING_RATE_HZ).assign_attrs(
        speed_m_s=person.speed_m_s(int(recording.condition[1:])), group=person.group, mass_kg=person.mass_kg
    )
    planted = {
        "drift": variable("component", trial.drift_n_s, "N/s", "planted sensor drift"),
        "cycle_trend": variable("component", trial.cycle_trend_n_s, "N/s", "planted amplitude of sin(2π stance)"),
    }
    return signal, xr.Dataset(planted, {"component": signal.component.variable})
