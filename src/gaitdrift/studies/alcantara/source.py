"""One trial of Fukuchi et al.'s running dataset (RBDS), and the dryft package's sample: that trial with drift added."""

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.published import github, obtain
from gaitdrift.recording import Recording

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
_DRYFT_CLAIM = "Alcantara: Figure 1, and the removal of its drift"


def fukuchi2017(dataset: Dataset) -> None:
    if files := obtain(dataset, [ORIGINAL]):
        dataset.take({RECORDING: Reading([*files.values()])}, ["T25"], file_name=lambda _: ORIGINAL.name)
    else:
        dataset.no_data = ["Alcantara: drifts of other shapes are removed", f"The mirror lacks {ORIGINAL.name}."]


def dryft(dataset: Dataset) -> None:
    """The recording's second file, if it has one, is the trial that the sample was made from."""
    files = obtain(dataset, [SAMPLE])
    if not files:
        dataset.no_data = [_DRYFT_CLAIM, f"The mirror lacks {SAMPLE.name}."]
        return
    if dataset.settings["drift"]["method"] == "none":
        dataset.no_data = [_DRYFT_CLAIM, "Drift removal is turned off by `drift: none`."]
    else:
        files |= obtain(dataset, [ORIGINAL], owner="fukuchi2017")
    dataset.take({RECORDING: Reading([*files.values()])}, ["T25"], file_name=lambda _: SAMPLE.name)
