"""The data of Pataky & Rao's study: treadmill walking at eight speeds, and the two trials of their Figure 4."""

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import github, obtain
from gaitdrift.studies.pataky import wbds

_PLACE = ("0todd0000/detrend1d", "eff911f23d6a34680676694078f45739d4d80b9a")
_SHA256 = (
    "d214020cdab80fa7212002081603745ebaf98f53294d25f4ffb9b3e37a9c52ef",
    "a9b3dd9624b3114f5e030337bdb459e2174676891d41e76e60e5e0b154ca08b4",
)
FILES = [github(*_PLACE, f"Data/Fukuchi2018/ex_processing{n}.csv", sha256) for n, sha256 in enumerate(_SHA256)]


def fukuchi2018(dataset: Dataset) -> None:
    if not wbds.take_trials(dataset, "grf"):
        dataset.no_data = ["Pataky & Rao: prevalence and Table 1", "The mirror has no WBDS force file."]


def figure4(dataset: Dataset) -> None:
    files = obtain(dataset, FILES)
    if len(files) < len(FILES):
        dataset.no_data = ["Pataky & Rao: Figure 4", "The mirror lacks one or both of its two files."]
        return
    dataset.recordings = {Recording("example", str(n)): Reading([file]) for n, file in enumerate(files.values())}
    dataset.segmented, dataset.has_strides = True, False
    dataset.override(conditions=["0", "1"], drift=dataset.settings.drift.replaced(method="none"))
