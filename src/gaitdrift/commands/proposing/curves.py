"""What files of joint angles and other curves suggest: their columns, their cleaning, and the force that cuts them."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.commands.proposing.guesses import Guesses
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.force.gaits import gait_of
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.readers.angles import JOINTS, column_name, has_signals, joint_columns, matching, side_of, signal_name
from gaitdrift.io.readers.curve_files import open_curves
from gaitdrift.io.readers.cutting_force import read_force_of
from gaitdrift.io.readers.labels import LABEL_WORDS
from gaitdrift.io.readers.waveforms import read_curves, smoothness
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.preview.curves import read_cycles
from gaitdrift.signals.padding import lengths_of
from gaitdrift.sources import own_files

_NOT_SAGITTAL = re.compile(r"add|abd|rot|var|val|abs|inv|ever", re.IGNORECASE)
_FEWEST_SAMPLES, _SMOOTH = 20, 0.8
_LITTLE_NOISE, _LITTLE_SPIKE = 0.015, 0.2  # of the curve's SD
_ANY_RATE_HZ = 1000
_FORCE_OPTIONS = ("gait", "plates", "units")


def angle_table(path: Path) -> Table | None:
    """The file's table of joint angles, if it has one. A table with a peak angle for each stride is none."""
    with suppress(InputError):
        table = read_table(path, Hints(header_words=LABEL_WORDS), model=True)
        if columns := [column for joint in JOINTS for column in joint_columns(table, joint)]:
            if has_signals(table):
                return table
            values = table.numbers(columns[:6])
            return table if values.shape[1] >= _FEWEST_SAMPLES and smoothness(values) > _SMOOTH else None
    return None


def _flexions(table: Table) -> list[int]:
    """For each joint and side, the angle that swings furthest; where there are axes, about the knee's."""
    named = {joint: joint_columns(table, joint) for joint in JOINTS}
    columns = [c for own in named.values() for c in own if not _NOT_SAGITTAL.search(signal_name(table, c))]
    values = table.numbers(columns) if columns else np.empty((0, 0))
    swings = {c: np.nanstd(each) for c, each in zip(columns, values, strict=True) if np.isfinite(each).any()}
    chosen: list[int] = []
    for joint in JOINTS:
        for side in ("right", "left", ""):
            own = [c for c in named[joint] if swings.get(c) and side_of(signal_name(table, c)) == side]
            alike = [c for c in own if chosen and table.stems[c][-1:] == table.stems[chosen[0]][-1:]]
            chosen += sorted(alike or own, key=swings.__getitem__)[-1:]
    return sorted(chosen, key=lambda c: ([c in own for own in named.values()].index(True), c))


def guess_columns(path: Path, options: ReadOptions) -> Guesses:
    """The angles to analyse, where a file has several."""
    try:
        table = open_curves(path, options)
        with suppress(InputError):
            read_curves(table, options)
            return {}
        columns = _flexions(table)
    except InputError:
        return {}
    names = [
        signal_name(table, c) if c in matching(table, signal_name(table, c)) else column_name(table, c) for c in columns
    ]
    remark = "guessed: flexion at the knee, hip and ankle; each is a measure"
    return {"columns": ({"curve": names if len(names) > 1 else names[0]}, remark)} if names else {}


def _is_smooth(curves: Array) -> bool:
    """A fourth difference leaves almost nothing of a movement, but √70 times white noise and 6 times a spike."""
    noise, spikes = [], []
    for curve in curves:
        rough = np.abs(np.diff(curve, 4))
        if (rough := rough[np.isfinite(rough)]).size and (sd := np.nanstd(curve)):
            noise.append(np.sqrt(np.mean(rough**2) / 70) / sd)
            spikes.append(rough.max() / 6 / sd)
    return bool(noise) and np.median(noise) < _LITTLE_NOISE and max(spikes) < _LITTLE_SPIKE


def guess_cleaning(recording: xr.Dataset) -> Guesses:
    """Curves that come finished are left as they are."""
    curves, is_continuous = recording["curves"].values, "cut_by" in recording.attrs
    if not ((is_continuous or np.unique(lengths_of(curves)).size == 1) and _is_smooth(curves)):
        return {}
    guesses: Guesses = {
        "outliers": ("none", "guessed: the curves have no spikes"),
        "smoothing": ("none", "guessed: they come smooth, and a filter would lower their peaks"),
    }
    if not is_continuous:
        guesses["synchronize"] = ("none", "guessed: they have one length, as if time-normalised")
    return guesses


def _rate_by_length(dataset: Dataset) -> Guesses:
    """For force whose file has no rate: that at which it lasts as long as the curves, if it is a multiple of theirs."""
    reading = next(iter(dataset.recordings.values()))
    curves, path = own_files.read(dataset, reading)[0], Path(reading.files[len(reading.facts["parts"])])
    options = own_files.options_of(dataset, reading)
    signal = read_force_of(path, options.replaced(cut=options.cut.replaced(force_rate_hz=_ANY_RATE_HZ)), "")[0]
    multiple = max(round(signal.sizes["time"] / curves.sizes["time"]), 1)
    # Only a knee can show that the contacts then keep step.
    if abs(signal.sizes["time"] / multiple - curves.sizes["time"]) > 1 or not np.isfinite(curves.knee).any():
        return {}
    rate_hz = multiple * curves.sampling_rate_hz
    # Read again, since which plates share a foot depends on the rate.
    signal = read_force_of(path, options.replaced(cut=options.cut.replaced(force_rate_hz=rate_hz)), "")[0]
    return {"sampling_rate_hz": (rate_hz, ""), "gait": (gait_of(signal), "")}


def _paired(settings: Settings, force: Guesses, study_folder: Path) -> tuple[Guesses, Dataset]:
    cut, remark = {"force": force["files"][0]}, "guessed: force of the same trials, whose contacts cut the cycles"
    if "sampling_rate_hz" in force:
        cut["force_rate_hz"] = force["sampling_rate_hz"][0]
    guesses = {"cut": (cut, remark)} | {key: (force[key][0], "of that force") for key in _FORCE_OPTIONS if key in force}
    dataset = Dataset("", settings.changed({key: each[0] for key, each in guesses.items()}), study_folder, study_folder)
    own_files.describe(dataset)
    return guesses, dataset


def guess_force(
    settings: Settings, force: Guesses, study_folder: Path, *, lacks_rate: bool
) -> tuple[Guesses, list[str]]:
    """The options that cut curves at a force dataset's contacts; or a line to suggest, if that needs an answer."""
    try:
        own_files.describe(alone := Dataset("", settings, study_folder, study_folder))
        if alone.cut_by != "period":
            return {}, []
        guesses, dataset = _paired(settings, force, study_folder)
        if lacks_rate:
            if not (found := _rate_by_length(dataset)):
                return {}, [f'cut: {{force: "{force["files"][0]}", force_rate_hz: 1000}}  # put in its rate']
            guesses, dataset = _paired(settings, force | found, study_folder)
        read_cycles(dataset, next(iter(dataset.recordings.values())))
    except InputError:
        return {}, []
    return guesses, []
