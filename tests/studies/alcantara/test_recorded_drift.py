"""`aerial_drift` on real recordings, with drifts of known size added."""

import numpy as np
import pandas as pd
import pytest

from gaitdrift.arrays import true_runs
from gaitdrift.drift import NoUnloadedPhaseError, aerial_drift
from gaitdrift.studies.demo.running import DRIFT_SHAPES, planted_drift

pytestmark = pytest.mark.filterwarnings("error")

SPEEDS = ("T05", "T06", "T07", "T08")


def rms(values):
    return np.sqrt(np.mean(values**2))


def runner(mirror, subject):
    return pd.read_csv(mirror / f"fukuchi2017/RBDS{subject}runT25forces.txt", sep="\t").Fy.to_numpy()


def belts(mirror, speed):
    return pd.read_csv(mirror / f"fukuchi2018/WBDS04walk{speed}grf.txt", sep="\t")[["Fy1", "Fy2"]].to_numpy().T


def worst_error(force_n, rate_hz, shapes=DRIFT_SHAPES):
    """Over and above the drift that the recording has of its own."""
    own_n = aerial_drift(force_n, rate_hz)
    added = [planted_drift(shape, size_n, force_n.size) for shape in shapes for size_n in (-500, 500)]
    return max(rms(aerial_drift(force_n + added_n, rate_hz) - own_n - added_n) for added_n in added)


def test_the_dryft_sample(mirror):
    drifting_n, original_n = np.loadtxt(mirror / "dryft/custom_drift_S001runT25.csv"), runner(mirror, "001")
    corrected_n = drifting_n - aerial_drift(drifting_n, 300)
    assert rms(corrected_n - original_n) < 1.5
    starts, stops = true_runs(original_n < 100)
    flights = [corrected_n[start:stop] for start, stop in zip(starts, stops, strict=True) if stop - start > 20]
    assert len(flights) == 78
    assert abs(np.mean([np.array_split(flight, 3)[1].mean() for flight in flights])) < 0.1


@pytest.mark.parametrize("subject", ["001", "002"])
@pytest.mark.parametrize("rate_hz", [100, 300, 2000])
def test_running(mirror, subject, rate_hz):
    recorded_n = runner(mirror, subject)
    force_n = np.interp(np.arange(30 * rate_hz) / rate_hz, np.arange(recorded_n.size) / 300, recorded_n)
    assert worst_error(force_n, rate_hz) < 3
    assert rms(aerial_drift(force_n, rate_hz)) < 4  # the plate was zeroed


def test_running_up_and_down_slopes_in_body_weights(mirror):
    for force in np.loadtxt(mirror / "alcantara2022/GRF_one_sub.csv", delimiter=","):
        drift = planted_drift("linear", 0.6, force.size)
        assert rms(aerial_drift(force + drift, 500) - drift) < 0.025  # its flights read up to 0.02 from zero


@pytest.mark.parametrize("speed", SPEEDS)
def test_split_belt_walking(mirror, speed):
    for belt_n in belts(mirror, speed):
        assert worst_error(belt_n, 300) < 3


@pytest.mark.parametrize("speed", SPEEDS)
@pytest.mark.parametrize("size_n", [-500, 0, 500])
def test_both_belts_together_are_walking_on_one_plate(mirror, speed, size_n):
    force_n = belts(mirror, speed).sum(axis=0)
    for drift_n in (size_n, *(planted_drift(shape, size_n, force_n.size) for shape in DRIFT_SHAPES)):
        with pytest.raises(NoUnloadedPhaseError):
            aerial_drift(force_n + drift_n, 300)
