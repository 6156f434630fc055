"""The demo's datasets."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset, File, Reading
from gaitdrift.errors import InputError
from gaitdrift.io.recording import Recording
from gaitdrift.sources.blocks import block_facts
from gaitdrift.studies.pataky import wbds

KNEE_CONDITIONS = ("A", "B", "C")
_RUNS = {
    Recording("01", "slow"): {"speed_m_s": 2.8, "shape": "exponential", "size_n": -120},
    Recording("01", "fast"): {"speed_m_s": 3.2, "shape": "sinusoidal", "size_n": 25},
}
_SHOES = {"old": 12, "new": 48}  # trials
_SPM1D_SPEEDS = ("slow", "normal", "fast")  # spm1d's codes 1, 2 and 3


def _simulate(dataset: Dataset, facts: dict[Recording, dict[str, Any]], conditions: Sequence[str]) -> None:
    dataset.simulated = True
    dataset.take({each: Reading([], own) for each, own in facts.items()}, conditions)


def walking(dataset: Dataset) -> None:
    """A treadmill cohort with planted trends, in the design of fukuchi2018."""
    cohort, dataset.simulated = dataset.settings.walking_cohort, True
    found = {each: Reading() for each in wbds.catalogue(cohort.subjects) if each.condition in cohort.conditions}
    dataset.take(found, wbds.CONDITIONS, file_name=lambda each: wbds.file_name(each, "grf"))


def running(dataset: Dataset) -> None:
    """One runner at two speeds, on a plate with planted nonlinear drift."""
    _simulate(dataset, _RUNS, ["slow", "fast"])


def strides(dataset: Dataset) -> None:
    """One condition with planted trends, and one of fractal noise without any."""
    conditions = ["trendless", "trends"]
    _simulate(dataset, {Recording(f"S{n}", condition): {} for n in (1, 2, 3) for condition in conditions}, conditions)
    dataset.override(stride_details=True)


def trunk(dataset: Dataset) -> None:
    """A session of running and walking with stops."""
    _simulate(dataset, {Recording("01", "session"): {}}, ["session"])


def knee_catalogue(subjects: int) -> list[Recording]:
    return [Recording(f"{n:02}", condition) for n in range(1, subjects + 1) for condition in KNEE_CONDITIONS]


def knee(dataset: Dataset) -> None:
    """Curves in the design of the Giessen report, whose own data is not public."""
    _simulate(dataset, {each: {} for each in knee_catalogue(dataset.settings.knee_cohort.subjects)}, KNEE_CONDITIONS)


def shoes(dataset: Dataset) -> None:
    """A difference that drift alone makes: one shoe was worn for longer."""
    recordings = {Recording(f"{n:02}", shoe): {"trials": count} for n in range(1, 11) for shoe, count in _SHOES.items()}
    _simulate(dataset, recordings, list(_SHOES))
    dataset.about = "The simulated shoes do not differ. The knee bends more with every trial, in both alike."


def adaptation(dataset: Dataset) -> None:
    """Gait events before, on and after split belts, with planted time constants."""
    blocks = {name: block_facts(name, place) for place, name in enumerate(("baseline", "split", "after"))}
    _simulate(
        dataset, {Recording(f"{n:02}", name): own for n in range(1, 11) for name, own in blocks.items()}, [*blocks]
    )
    dataset.has_strides = False
    dataset.about = (
        "When the simulated belts split, strides become shorter and double support becomes asymmetric, and both then "
        "recover exponentially. When the belts are tied again, the asymmetry is reversed, and fades faster."
    )


def spm1d_speed(dataset: Dataset) -> None:
    """Real curves that spm1d installs: vertical force in stance, of 10 subjects at 3 walking speeds."""
    package = find_spec("spm1d")  # found, not imported: that takes seconds
    if package is None or package.origin is None:
        raise InputError(f"{dataset.name}: spm1d, which holds these curves, is not installed. Install it.")
    folder, found = Path(package.origin).parent / "data" / "datafiles", {}
    for subject in range(10):
        files: list[File] = [folder / f"ex_grf_{name}.npy" for name in (f"subj{subject:03}", "speeds_cond", "speeds")]
        for code, speed in enumerate(_SPM1D_SPEEDS, 1):
            found[Recording(str(subject), speed)] = Reading(files, {"code": code})
    dataset.take(found, _SPM1D_SPEEDS)
    dataset.about = (
        "These curves are real, and spm1d installs them as an example: Pataky TC, Caravaggi P, Savage R, Parker D, "
        "Goulermas J, Sellers W, Crompton R (2008). New insights into the plantar pressure correlates of walking speed "
        "using pedobarographic statistical parametric mapping (pSPM). Journal of Biomechanics 41(9), 1987-1994. They "
        "come time-normalised to stance. The files do not say in which order the trials were recorded, so drift is "
        "not tested."
    )
