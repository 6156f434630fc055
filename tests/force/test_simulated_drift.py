"""`aerial_drift` against drifts that were planted in simulated force."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift.arrays import true_runs
from gaitdrift.drift import NoUnloadedPhaseError, aerial_drift
from gaitdrift.errors import InputError
from gaitdrift.signals.aerial.phases import find_unloaded_phases
from gaitdrift.studies.demo.running import DRIFT_SHAPES, planted_drift, running_force
from gaitdrift.studies.demo.walking import walking_trial

pytestmark = pytest.mark.filterwarnings("error")

RATE = 300
WEIGHT_N = 70 * 9.81


def run(seed=0, **options):
    return running_force(np.random.default_rng(seed), **options)[1]


def belts(level=5):
    """Both belts' vertical force, in a trial without planted trends and with its offsets taken out."""
    force_n = walking_trial(0, 4 - level % 4, level).force_n[:, 1]
    return force_n - [[np.median(belt[belt < 15])] for belt in force_n]


def still(level_n, seconds):
    return np.random.default_rng(1).normal(level_n, 4, round(seconds * RATE))


def ramp(start_n, end_n, seconds=0.7):
    return np.linspace(start_n, end_n, round(seconds * RATE))


def flights(seed=0):
    starts, stops = true_runs(run(seed, noise_n=0) < 1e-6)
    return [slice(start, stop) for start, stop in zip(starts, stops, strict=True) if start > 0 and stop < 30 * RATE]


def error(force_n, shape="exponential", size_n=200, rate=RATE):
    drift_n = planted_drift(shape, size_n, force_n.size)
    return aerial_drift(force_n + drift_n, rate) - drift_n


def rms(values):
    return np.sqrt(np.mean(values**2))


@given(
    seed=st.integers(0, 999),
    rate=st.sampled_from([100, 128.5, 240, 499, 600, 1000, 2000]),
    mass_kg=st.floats(25, 150),
    speed_m_s=st.floats(2.3, 6),
    shape=st.sampled_from(list(DRIFT_SHAPES)),
    size_n=st.sampled_from([-500, -60, 0, 500]),
)
def test_any_runner_rate_and_drift(seed, rate, mass_kg, speed_m_s, shape, size_n):
    force_n = run(seed, sampling_rate_hz=rate, mass_kg=mass_kg, speed_m_s=speed_m_s)
    assert rms(error(force_n, shape, size_n, rate)) < 3


@pytest.mark.parametrize("level", [1, 3, 5, 8])
@pytest.mark.parametrize("size_n", [-500, 500])
def test_split_belt_walking(level, size_n):
    for belt_n in belts(level):
        assert rms(error(belt_n, "exponential", size_n)) < 3


def test_units_do_not_matter():
    force_n = run() + planted_drift("sinusoidal", 300, 30 * RATE)
    np.testing.assert_allclose(aerial_drift(force_n / 1024, RATE) * 1024, aerial_drift(force_n, RATE), atol=1e-6)


def test_phases_are_the_flights_and_no_more():
    phases = find_unloaded_phases(run() + planted_drift("sinusoidal", 500, 30 * RATE), RATE)
    assert len(phases) == len(flights())
    for start, stop, flight in zip(phases.start, phases.stop, flights(), strict=True):
        assert flight.start <= start < stop <= flight.stop


def test_stepwise_is_the_papers_formula():
    force_n = run(noise_n=0)
    levels_n = 20 + np.sin(np.arange(len(flights())) / 3) * 10
    for flight, level_n in zip(flights(), levels_n, strict=True):
        force_n[flight] = level_n
    drift_n = aerial_drift(force_n, RATE, "stepwise")
    for step, (before, after) in enumerate(zip(flights(), flights()[1:], strict=False)):
        np.testing.assert_allclose(drift_n[before.stop : after.start], levels_n[step : step + 2].mean())
    np.testing.assert_allclose(drift_n[: flights()[0].start], levels_n[0])
    np.testing.assert_allclose(drift_n[flights()[-1].stop :], levels_n[-1])


@pytest.mark.parametrize("extra_n", [40, 150, 500, -80])
@pytest.mark.parametrize(
    "bad",
    [[0], [-1], [0, 1, 2], [-2], [30], range(30, 35), range(5, 75, 6), [0, 2, 20, 21, 23, -1]],
    ids=str,
)
def test_bad_steps_are_passed_over(bad, extra_n):
    force_n, each = run(), flights()
    for index in bad:
        force_n[each[index]] += extra_n
    errors_n = error(force_n)
    assert rms(errors_n) < 3
    assert np.abs(errors_n).max() < 20


def test_a_long_hold_on_a_rail_that_stands_on_the_plate_is_not_drift():
    force_n = run()
    force_n[flights()[20].start - 30 : flights()[40].stop + 30] += 90
    assert rms(error(force_n)) < 3


def test_a_lasting_jump_of_the_zero_is_followed():
    force_n = run()
    force_n[flights()[40].stop + 30 :] += 90
    drift_n = aerial_drift(force_n, RATE)
    assert rms(drift_n[: flights()[37].start]) < 3
    assert rms(drift_n[flights()[44].start :] - 90) < 3


@pytest.mark.parametrize("cut", range(0, 110, 10))
def test_starting_and_ending_anywhere_in_a_step(cut):
    assert np.abs(error(run()[cut : -1 - cut], "linear", 500)).max() < 8


@pytest.mark.parametrize("share", [0.03, 0.1, 0.2])
def test_a_step_mostly_on_the_other_belt_is_not_a_flight(share):
    force_n, each = run(), flights()
    for index in (10, 40, 41):
        force_n[each[index].stop : each[index + 1].start] *= share
    assert np.abs(error(force_n)).max() < 8


@pytest.mark.parametrize("share", [0.05, 0.2, 1])
def test_the_other_foot_on_the_belt_is_not_a_swing(share):
    own_n, other_n = belts()
    for crossed in (slice(2000, 2400), slice(5000, 6500)):
        own_n[crossed] += share * other_n[crossed]
    assert np.abs(error(own_n)).max() < 8


@pytest.mark.parametrize("seconds", [1, 5, 60])
@pytest.mark.parametrize("gait", ["running", "walking"])
def test_standing_at_either_end_is_not_unloaded_and_nothing_runs_away(seconds, gait):
    moving_n, standing_n = (run(), WEIGHT_N) if gait == "running" else (belts()[0], WEIGHT_N / 2)
    standing = still(standing_n, seconds)
    drift_n = np.pad(planted_drift("sigmoid", 300, moving_n.size), standing.size, mode="edge")
    found_n = aerial_drift(np.concatenate([standing, moving_n, standing]) + drift_n, RATE)
    assert np.abs(found_n - drift_n).max() < 8


@pytest.mark.parametrize("standing_s", [0, 1, 10])
@pytest.mark.parametrize("size_n", [-500, 500])
def test_drift_is_followed_while_the_treadmill_is_empty(standing_s, size_n):
    stepping_on = [ramp(0, WEIGHT_N), still(WEIGHT_N, standing_s)] if standing_s else []
    force_n = np.concatenate([still(0, 20), *stepping_on, run(), still(0, 10)])
    assert rms(error(force_n, "exponential", size_n)) < 3


def test_a_stop_to_stand_is_bridged():
    force_n = np.concatenate([run(), still(WEIGHT_N, 20), run(1)])
    assert rms(error(force_n)) < 3


def test_walking_before_running_on_one_plate_is_not_read():
    walking_n = belts().sum(axis=0)
    phases = find_unloaded_phases(np.concatenate([walking_n, walking_n, run()]), RATE)
    assert phases.start.min() >= 2 * walking_n.size
    assert len(phases) >= len(flights()) - 4


def test_one_contact_on_a_plate_in_a_walkway():
    contact_n = 750 * np.sin(np.linspace(0, np.pi, 200)) ** 0.5
    assert rms(error(np.concatenate([still(0, 2), contact_n, still(0, 2)]), "linear", 20)) < 1


@pytest.mark.parametrize(
    "gaps", [[np.s_[:400]], [np.s_[-400:]], [np.s_[3000:4500]], [np.s_[::50]], [np.s_[1000:1040], np.s_[1100:1700]]]
)
@pytest.mark.parametrize("marker", [np.nan, np.inf])
def test_gaps(gaps, marker):
    force_n = run()
    for gap in gaps:
        force_n[gap] = marker
    errors_n = error(force_n)
    assert np.isfinite(errors_n).all()
    assert rms(errors_n[np.isfinite(force_n)]) < 3


@pytest.mark.parametrize("spike_n", [-20_000, 20_000])
def test_spikes(spike_n):
    force_n = run()
    force_n[[flights()[10].start + 15, flights()[30].stop + 30, flights()[33].start + 12]] = spike_n
    assert rms(error(force_n)) < 3


def test_an_hour_takes_a_few_times_its_own_memory():
    force_n = np.tile(run(sampling_rate_hz=1000, duration_s=600), 6)
    drift_n = planted_drift("sinusoidal", 500, force_n.size)
    force_n += drift_n
    tracemalloc.start()
    found_n = aerial_drift(force_n, 1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rms(found_n - drift_n) < 3
    assert peak < 5 * force_n.nbytes


TIMES_S = np.arange(30 * RATE) / RATE
NEVER_UNLOADED = {
    **{f"walking on one plate, speed {level}": belts(level).sum(axis=0) for level in (1, 3, 5, 8)},
    **{f"a sine of {hz} Hz": still(700, 30) + 250 * np.sin(2 * np.pi * hz * TIMES_S) for hz in (1, 1.8, 2.7)},
    "flat between double supports": still(680, 30) + 150 * np.sin(1.4 * np.pi * TIMES_S) ** 12,
    "running without flight": still(200, 30) + 900 * np.abs(np.sin(2.7 * np.pi * TIMES_S)),
    "stepping on to walk": np.concatenate([still(0, 5), ramp(0, 700), belts().sum(axis=0)]),
    "load negative": -run(),
    "standing": still(700, 30),
    "constant": np.full(3000, 700.0),
}


@pytest.mark.parametrize("name", NEVER_UNLOADED)
@pytest.mark.parametrize(("offset_n", "size_n"), [(0, 0), (-500, 0), (0, -500), (0, 500)])
def test_no_unloaded_phase_is_an_error(name, offset_n, size_n):
    with pytest.raises(NoUnloadedPhaseError, match=r"no unloaded.*walking on one plate"):
        error(NEVER_UNLOADED[name] + offset_n, "linear", size_n)


@pytest.mark.parametrize(
    "wrap",
    [list, tuple, np.int16, np.float32, xr.DataArray, np.ma.array, lambda x: pd.Series(x, index=x, dtype="Float64")],
)
def test_any_array_like(wrap):
    force_n = run(duration_s=5).round()
    force_n.flags.writeable = False
    found_n = aerial_drift(wrap(force_n), np.int64(RATE))
    assert type(found_n) is np.ndarray
    np.testing.assert_array_equal(found_n, aerial_drift(force_n, RATE))


def test_masked_samples_are_gaps():
    force_n = run()
    force_n[3000:4000] = -9999
    assert rms(aerial_drift(np.ma.masked_equal(force_n, -9999), RATE)) < 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], RATE), "less than half a second"),
        (([np.nan] * 900, RATE), "less than half a second"),
        ((np.zeros((3, 900)), RATE), r"shape is \(3, 900\)"),
        ((["a", "b"], RATE), "not a series of numbers"),
        ((np.zeros(900, complex), RATE), "not a series of numbers"),
        *[((np.zeros(900), rate), "sampling_rate_hz") for rate in (0, 1 / 300, np.nan, np.inf, "300", None)],
        ((np.zeros(900), RATE, "splines"), 'Did you mean "spline"'),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        aerial_drift(*arguments)
