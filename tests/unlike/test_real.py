"""No real dataset raises an alarm, and faults that are planted in one are found."""

import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gaitdrift.engine.dataset import Dataset
from gaitdrift.io.forms import recorded_dataset, strides_of
from gaitdrift.io.recording import Recording
from gaitdrift.options.settings import Settings
from gaitdrift.preview.curves import cut_if_continuous
from gaitdrift.sources import own_files
from gaitdrift.studies.alcantara.readers import read_masses, read_rbds
from gaitdrift.studies.williams.readers import read_alcantara
from gaitdrift.unlike.comparing import find_oddities
from gaitdrift.unlike.fingerprints import fingerprint
from unlike_cohorts import changed, found, table, times

pytestmark = pytest.mark.filterwarnings("error")


def prints_of(folder, **options):
    dataset = Dataset("lab", Settings().changed(options), folder, folder / os.devnull)
    own_files.describe(dataset)
    read = {each: own_files.read(dataset, reading) for each, reading in dataset.recordings.items()}
    cut = {each: cut_if_continuous(dataset, dataset.recordings[each], *own)[0] for each, own in read.items()}
    return {each: fingerprint(read[each][0], cut[each]) for each in read}


def alarms(prints, size, draws):
    """The share of random cohorts of this many subjects in which any recording stops the analysis."""
    rng, subjects = np.random.default_rng(0), sorted({each.subject for each in prints})
    cohorts = [set(rng.choice(subjects, size, replace=False)) for _ in range(draws)]
    parts = ({each: own for each, own in prints.items() if each.subject in chosen} for chosen in cohorts)
    return np.mean([any(each.stops for each in find_oddities(part)) for part in parts])


@pytest.fixture(scope="module")
def runners(mirror):
    paths = sorted(mirror.glob("fukuchi2017/*forces.txt"))
    return {Recording(path.name[4:7], path.name[11:13]): read_rbds(path)[["force"]] for path in paths}


@pytest.fixture(scope="module")
def curves(mirror):
    """48 angles, moments, forces and powers of 28 runners, at three speeds."""
    recordings = {}
    for path in sorted(mirror.glob("fukuchi2017_curves/*.txt")):
        columns = pd.read_csv(path, sep="\t").dropna(axis=1, how="all")
        for speed in ("25", "35", "45"):
            if not (own := columns.filter(regex=f"{speed}$")).empty:
                recording = recorded_dataset(own.to_numpy().T, ["1"] * own.shape[1], "1")
                recordings[Recording(path.name[4:7], speed)] = recording.assign(measure=("trial", own.columns.str[:-2]))
    return recordings


def test_runners_force(runners, mirror):
    masses_kg = read_masses([mirror / "fukuchi2017/RBDSinfo.xlsx"]).set_index("subject").mass_kg
    weighed = {each: own.assign_attrs(mass_kg=masses_kg[each.subject]) for each, own in runners.items()}
    assert found(runners, stops=False) == found(weighed, stops=False) == {}
    assert found(times(runners, 2, "003/35", "009/25")) == {"003/35": "scale", "009/25": "scale"}
    assert {*found(times(weighed, 1.8, "003", "017"))} == {f"{s}/{c}" for s in ("003", "017") for c in (25, 35, 45)}
    assert {*found(times(runners, 2, "45"))} == {f"{each.subject}/45" for each in runners}
    copy = changed(runners[Recording("001", "25")], np.round).isel(time=slice(6000))
    assert found(runners | {Recording("099", "25"): copy}) == {"099/25": "copy"}


def test_walkers_force_beside_each_other_and_beside_runners(mirror, runners):
    files = {"kind": "force", "files": "WBDS{subject}walk{condition}grf.txt", "sampling_rate_hz": 300}
    prints = prints_of(mirror / "fukuchi2018", **files)
    prints |= prints_of(mirror / "fukuchi2018", kind="force", files="WBDS{subject}walk{condition}.c3d")
    assert len(prints) == 6
    assert find_oddities(prints | {each: fingerprint(own) for each, own in list(runners.items())[:6]}) == []


@pytest.mark.slow
def test_mean_curves(curves):
    prints = {each: fingerprint(own) for each, own in curves.items()}
    assert find_oddities(prints) == []
    assert [alarms(prints, size, 8) for size in (2, 3, 6)] == [0, 0, 0]
    for factor, cause in ((-1, "mirrored"), (np.pi / 180, "scale")):
        assert found(times(curves, factor, "004/35", "011/25")) == {"004/35": cause, "011/25": cause}


def test_measures_of_those_curves(curves):
    """A row a recording. Many of these measures are near zero, and of either sign."""
    prints = {}
    for each, own in curves.items():
        values = own.curves.values
        taken = {"first": values[:, :1], "max": np.nanmax(values, 1)[:, None], "mean": np.nanmean(values, 1)[:, None]}
        named = {
            f"{m}_{take}": row for take, rows in taken.items() for m, row in zip(own.measure.values, rows, strict=True)
        }
        prints[each] = fingerprint(table(**named))
    assert find_oddities(prints) == []


@pytest.mark.slow
def test_continuous_knees(mirror):
    files = {"files": "RBDS{subject}runT{condition}knee.mot", "columns": {"curve": ["knee_angle_r", "knee_angle_l"]}}
    prints = prints_of(mirror / "fukuchi2017_knee", kind="waveforms", **files)
    assert find_oddities(prints) == []
    assert alarms(prints, 2, 10) == 0


def test_strides(trials):
    recordings = {
        Recording(name[:4], name[5:9], name[-1]): strides_of({key: own[key] for key in ("ST", "SL", "SS")})
        for name, own in trials.items()
    }
    assert found(recordings, stops=False) == {}
    first, second = list(recordings)[:2]
    faulty = {second: recordings[second].assign(SS=recordings[second].SS.copy(data=recordings[second].SS * 3.6))}
    faulty[replace(first, subject="new")] = changed(recordings[first], lambda values: values.round(2))
    assert found(recordings | faulty) == {"YH01/SPD1": "scale", "new/SPD1": "copy"}


def test_acceleration(mirror):
    files = [mirror / f"alcantara2022/{name}_one_sub.csv" for name in ("Accelerometer", "GRF", "Sub_Info")]
    recordings = {Recording("2", str(row)): read_alcantara(*files, row=row)[0] for row in range(31)}
    assert found(recordings, stops=False) == {}
    copy = changed(recordings[Recording("2", "5")], lambda values: (values * 9.81).round(2) / 9.81)
    assert found(recordings | {Recording("3", "5"): copy}) == {"3/5": "copy"}


def test_split_belt_strides(mirror):
    """Each stretch of 150 strides is a recording. They are timed by a coarse clock, so that many values recur."""
    recordings = {}
    for path in sorted(mirror.glob("jacobsen2023/**/*events.tsv")):
        events = pd.read_csv(path, sep="\t")
        times_s = np.diff(np.sort(events.onset[events.value == "RHS"]))
        for start in range(0, times_s.size - 150, 600):
            recordings[Recording(path.name, str(start))] = strides_of({"ST": times_s[start : start + 150]})
    assert len({each.subject for each in recordings}) == 30
    assert found(recordings, stops=False) == {}
