"""Find the files of Fukuchi et al.'s walking dataset (WBDS), zipped or unpacked."""

import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gaitdrift.engine.graph import Graph, Input, Node, Stage
from gaitdrift.errors import InputError
from gaitdrift.recording import Recording
from gaitdrift.sources.remote import Remote, download, mirror_folder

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

READ_INFO = Stage("read_wbds_info", {"trials": "tables/trials.csv"}, seconds=3)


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


@dataclass(frozen=True)
class Located:
    """For each recording, its own file or the archive that holds it; and the subject table."""

    files: dict[Recording, Input]
    info: Input | None
    simulated: bool = False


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


def _downloaded(graph: Graph, content: str) -> Located:
    archive, info = download(graph, ARCHIVE), download(graph, INFO)
    on_disk = graph.out / archive.path
    recordings = _recordings(_members(on_disk), content) if on_disk.exists() else catalogue()
    return Located(dict.fromkeys(recordings, archive), info, _is_simulated(graph.out / info.path))


def _mirrored(folder: Path, content: str) -> Located:
    files: dict[Recording, Input] = {}
    if (folder / ARCHIVE.name).is_file():
        files = dict.fromkeys(_recordings(_members(folder / ARCHIVE.name), content), folder / ARCHIVE.name)
    for path in sorted(path for depth in range(3) for path in folder.glob("*/" * depth + "WBDS*")):
        if recording := recording_of(path.name, content):
            files[recording] = path
    info = folder / INFO.name
    return Located(files, info if info.is_file() else None, _is_simulated(info))


def locate(graph: Graph, content: str) -> Located:
    """Find the "grf" or "ang" files, and mark the graph as simulated or partial if they are."""
    folder = mirror_folder(graph)
    found = _mirrored(folder, content) if folder else _downloaded(graph, content)
    if found.files and found.info is None:
        raise InputError(f"{folder}: no {INFO.name}, which holds the speeds and age groups. Fetch {INFO.url} to there.")
    graph.simulated = found.simulated
    # Later versions of the dataset have more subjects, who were not in the study.
    wanted = found.files if found.simulated else set(catalogue()).intersection(found.files)
    files = {recording: found.files[recording] for recording in sorted(wanted, key=Recording.sort_key)}
    return Located(files, found.info, found.simulated)


def note_coverage(graph: Graph, analysed: int) -> None:
    if analysed < len(catalogue()):
        graph.coverage = f"{analysed} of {len(catalogue())} trials"


def plan_trial_table(graph: Graph, info: Input) -> Node:
    """The job that turns the workbook into a row a trial, with its speed, age group and mass.

    Add it before `note_coverage`: all recordings depend on it, and must not rerun when another one arrives.
    """
    return graph.add(READ_INFO, workbook=info)
