"""Find the files of Fukuchi et al.'s walking dataset (WBDS), zipped or unpacked."""

import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

from gaitdrift.engine.dataset import Dataset, File, Reading
from gaitdrift.errors import InputError
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import Remote, download, mirror_folder

# Version 4 of figshare item 5722711, by file id: later versions add subjects, and one has two files of one name.
ARCHIVE = Remote(
    "WBDSascii.zip", "https://ndownloader.figshare.com/files/10058986", "md5:ad9e6311d9b84b53acaf58d114d51c6d"
)
INFO = Remote(
    "WBDSinfo.xlsx", "https://ndownloader.figshare.com/files/10097319", "md5:e9ef96f1ece6731940778ff28ce0e412"
)
CONDITIONS = [f"T{speed:02}" for speed in range(1, 9)]
SIMULATED_MARK = "Simulated by gaitdrift"  # the title of a simulated cohort's WBDSinfo.xlsx
_FASTEST = {28: 7, 29: 7, 36: 7, 37: 7, 32: 6, 39: 6}  # the subjects who did not reach the eighth speed


def catalogue(subjects: int = 42) -> list[Recording]:
    """The dataset's 328 treadmill trials. Beyond 42 subjects the pattern repeats, for simulated cohorts."""
    return [
        Recording(f"{subject:02}", condition)
        for subject in range(1, subjects + 1)
        for condition in CONDITIONS[: _FASTEST.get(subject % 42, 8)]
    ]


def file_name(recording: Recording, content: str) -> str:
    """`content` is "grf" for forces or "ang" for joint angles."""
    return f"WBDS{recording.subject}walk{recording.condition}{content}.txt"


def recording_of(name: str, content: str) -> Recording | None:
    """Whose file this is, by its base name. The subject table spells subject 3's ending ".tx"."""
    match = re.fullmatch(rf"(?:.*[/\\])?WBDS(\d+)walk(T0[1-8]){content}\.txt?", name)
    return Recording(*match.groups()) if match else None


def _members(archive: Path) -> list[str]:
    try:
        with zipfile.ZipFile(archive) as opened:
            return opened.namelist()
    except zipfile.BadZipFile:
        raise InputError(f"{archive}: not a whole zip file. Fetch it again from {ARCHIVE.url}.") from None


def _recordings(names: Iterable[str], content: str) -> list[Recording]:
    return [recording for name in names if (recording := recording_of(name, content))]


def _is_simulated(info: Path) -> bool:
    try:
        with zipfile.ZipFile(info) as workbook, workbook.open("docProps/core.xml") as properties:
            return SIMULATED_MARK.encode() in properties.read(100_000)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


def _mirrored(folder: Path, content: str) -> dict[Recording, File]:
    files: dict[Recording, File] = {}
    if (folder / ARCHIVE.name).is_file():
        files = dict.fromkeys(_recordings(_members(folder / ARCHIVE.name), content), folder / ARCHIVE.name)
    for path in sorted(path for depth in range(3) for path in folder.glob("*/" * depth + "WBDS*")):
        if recording := recording_of(path.name, content):
            files[recording] = path
    if files and not (folder / INFO.name).is_file():
        raise InputError(f"{folder}: no {INFO.name}, which holds the speeds and age groups. Fetch {INFO.url} to there.")
    return files


def take_trials(dataset: Dataset, content: str) -> bool:
    """Give a dataset the "grf" or "ang" files, each its own or in the archive. Returns whether there are any."""
    info: File
    if folder := mirror_folder(dataset):
        files, info = _mirrored(folder, content), folder / INFO.name
    else:
        archive, info = download(dataset, ARCHIVE), download(dataset, INFO)
        on_disk = dataset.out / archive
        files = dict.fromkeys(_recordings(_members(on_disk), content) if on_disk.exists() else catalogue(), archive)
    dataset.simulated, dataset.subject_table = _is_simulated(dataset.out / info), Reading([info])
    # Later versions of the dataset have more subjects, who were not in the study.
    wanted = sorted(files if dataset.simulated else set(catalogue()).intersection(files), key=Recording.sort_key)
    if wanted:
        found = {each: Reading([files[each]]) for each in wanted}
        dataset.take(found, CONDITIONS, len(catalogue()), lambda each: file_name(each, content))
    return bool(wanted)
