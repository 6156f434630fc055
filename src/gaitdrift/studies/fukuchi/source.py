"""The runners' trials in a third party's copy, and the authors' own mean curves, a file a runner."""

from collections.abc import Callable, Mapping
from pathlib import Path

from gaitdrift.engine.dataset import Dataset, File, Reading
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import Remote, github, obtain

_PLACE = "miltoncandela/rnn-force-prediction", "deeef829ff51cfb4cba42c0623bf6a11d8f0705b"
SPEEDS_M_S = {"T25": 2.5, "T35": 3.5, "T45": 4.5}
TRIALS = [Recording(f"{subject:03}", condition) for subject in range(1, 29) for condition in SPEEDS_M_S]


def _file_name(recording: Recording) -> str:
    return f"RBDS{recording.subject}processed.txt"


def copied(checksums: Path) -> list[Remote]:
    """The files of the copy that a list of checksums names."""
    lines = map(str.split, checksums.read_text().splitlines())
    return [github(*_PLACE, f"MDPI/data/{name}", sha256) for sha256, name in lines]


def trials_among(files: Mapping[str, File], file_name: Callable[[Recording], str]) -> dict[Recording, Reading]:
    return {
        each: Reading([files[file_name(each)]], {"speed_m_s": SPEEDS_M_S[each.condition]})
        for each in TRIALS
        if file_name(each) in files
    }


def fukuchi2017_curves(dataset: Dataset) -> None:
    found = trials_among(obtain(dataset, copied(Path(__file__).with_name("curves.sha256"))), _file_name)
    if not found:
        dataset.no_data = ["Fukuchi et al.: knee flexion by running speed", "The mirror has no RBDS*processed.txt."]
        return
    dataset.take(found, SPEEDS_M_S, len(TRIALS), _file_name)
    dataset.about = "Treadmill running of Fukuchi, Fukuchi & Duarte (2017), PeerJ 5:e3298: the mean cycle of each knee."
