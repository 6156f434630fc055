"""Fukuchi et al.'s running dataset (RBDS), and the dryft package's sample: its first trial with drift added."""

from pathlib import Path

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import Remote, github, obtain
from gaitdrift.studies.fukuchi.source import SPEEDS_M_S, TRIALS, copied, trials_among

ORIGINAL = github(
    "regifukuchi/BMC-RIC-running-biomechanics",
    "8970ddf317e28113b5c7dbc2ac0795220bd6aa2a",
    "data/RBDS001runT25forces.txt",
    "aeba42cd0d3e73f890a525c6d3802acb4cefada05998864a678eb643e28bf88a",
)
SAMPLE = github(
    "alcantarar/dryft",
    "f9c014bcfd8381d7f2bf3f7b23de9b8cf8dcd3f9",
    "dryft/sample/custom_drift_S001runT25.csv",
    "4415d509f0b7474be5b6224e1a4823d7cf3aadf1af9f6366b6bef6c2b920ca0a",
)
RECORDING = Recording("001", "T25")
_INFO = "RBDSinfo.xlsx"
_DRYFT_CLAIM = "Alcantara: Figure 1, and the removal of its drift"


def _remotes() -> list[Remote]:
    """The 84 trials and the subject table, from a third party's copy."""
    remotes = copied(Path(__file__).with_name("runners.sha256"))
    return [ORIGINAL if each.name == ORIGINAL.name else each for each in remotes]


def file_name(recording: Recording) -> str:
    return f"RBDS{recording.subject}run{recording.condition}forces.txt"


def fukuchi2017(dataset: Dataset) -> None:
    files = obtain(dataset, _remotes())
    found = trials_among(files, file_name)
    if not found:
        dataset.no_data = ["Alcantara: drifts of other shapes are removed", f"The mirror lacks {ORIGINAL.name}."]
        return
    dataset.take(found, SPEEDS_M_S, len(TRIALS), file_name)
    dataset.subject_table = Reading([files[_INFO]] if _INFO in files else [])
    dataset.about = (
        "Treadmill running of Fukuchi, Fukuchi & Duarte (2017), PeerJ 5:e3298. Pataky & Rao's paper has no numbers for "
        "this cohort, so this is their method on other data, and no reproduction."
    )


def dryft(dataset: Dataset) -> None:
    """The recording's second file, if it has one, is the trial that the sample was made from."""
    files = obtain(dataset, [SAMPLE])
    if not files:
        dataset.no_data = [_DRYFT_CLAIM, f"The mirror lacks {SAMPLE.name}."]
        return
    if dataset.settings.drift.method == "none":
        dataset.no_data = [_DRYFT_CLAIM, "Drift removal is turned off by `drift: none`."]
    else:
        files |= obtain(dataset, [ORIGINAL], owner="fukuchi2017")
    dataset.take({RECORDING: Reading([*files.values()])}, ["T25"], file_name=lambda _: SAMPLE.name)
