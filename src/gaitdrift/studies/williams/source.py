"""Recordings that stand in for those of Williams et al., which are not public."""

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import github, obtain

KARAS = github(
    "martakarass/adeptdata",
    "d614883c8b150d3307a0836f8e1b0eb1585f7be3",
    "data/acc_running.rda",
    "c52c637d793907918252b9654a48d579cf89d6ebf0e499bf96d30daa1761befe",
)
_PLACE = ("alcantarar/Recurrent_GRF_Prediction", "8f21836746b4e791e8e9314d041bb8e09641dd1d")
_CHECKSUMS = {
    "Accelerometer": "ad98276be65f9532897fb79e745d8fec4250f9d42002560b66e2ac93930c00a3",
    "GRF": "10d28b67584625f6e59b8ffe9882d726954bed7ed8dab1b3664df836202e0382",
    "Sub_Info": "48888f0f142395395ea1e85ce38e6dccdbc6195840fc30b694e0aa0f5843acef",
}
FILES = [github(*_PLACE, f"data/{stem}_one_sub.csv", checksum) for stem, checksum in _CHECKSUMS.items()]
# The source names no conditions, so each is its row's number in the files.
TRIALS = [Recording("2", f"{row:02d}") for row in range(1, 32)]


def karas_run(dataset: Dataset) -> None:
    """A 25-minute outdoor run with stops, on which their figures and table are remade."""
    if files := obtain(dataset, [KARAS]):
        run = {Recording("runner", "outdoor"): Reading([*files.values()])}
        dataset.take(run, ["outdoor"], file_name=lambda _: KARAS.name)
    else:
        dataset.no_data = ["Williams et al.: Table 1 and Figures 1 to 3", f"The mirror has no {KARAS.name}."]


def alcantara2022(dataset: Dataset) -> None:
    """One runner's sacral acceleration with the force measured at the same time: the test of the detectors."""
    files = obtain(dataset, FILES)
    if len(files) < len(FILES):
        dataset.no_data = ["Williams et al.: the detector against force", "The mirror lacks one of its three files."]
        return
    dataset.take({each: Reading([*files.values()]) for each in TRIALS}, [t.condition for t in TRIALS], len(TRIALS))
    dataset.has_strides = False
