"""The authors' own mean curves, a file a runner, from a third party's copy."""

from pathlib import Path

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.published import github, obtain
from gaitdrift.recording import Recording

_PLACE = "miltoncandela/rnn-force-prediction", "deeef829ff51cfb4cba42c0623bf6a11d8f0705b"
SPEEDS_M_S = {"T25": 2.5, "T35": 3.5, "T45": 4.5}


def _file_name(recording: Recording) -> str:
    return f"RBDS{recording.subject}processed.txt"


def fukuchi2017_curves(dataset: Dataset) -> None:
    lines = map(str.split, Path(__file__).with_name("curves.sha256").read_text().splitlines())
    files = obtain(dataset, [github(*_PLACE, f"MDPI/data/{name}", sha256) for sha256, name in lines])
    trials = [Recording(f"{subject:03}", condition) for subject in range(1, 29) for condition in SPEEDS_M_S]
    found = {
        each: Reading([files[_file_name(each)]], {"speed_m_s": SPEEDS_M_S[each.condition]})
        for each in trials
        if _file_name(each) in files
    }
    if not found:
        dataset.no_data = ["Fukuchi et al.: knee flexion by running speed", "The mirror has no RBDS*processed.txt."]
        return
    dataset.take(found, SPEEDS_M_S, len(trials), _file_name)
    dataset.about = "Treadmill running of Fukuchi, Fukuchi & Duarte (2017), PeerJ 5:e3298: the mean cycle of each knee."
