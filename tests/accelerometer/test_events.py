"""Events against planted ones, on signals spoilt in the ways that real ones are."""

import numpy as np
import pytest
import pywt
from scipy.integrate import cumulative_trapezoid
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation

from gaitdrift.accelerometer.detectors import published_contacts
from gaitdrift.accelerometer.intervals import distances
from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.scoring import accuracy, beside_truth, match_events, reference_dataset
from gaitdrift.accelerometer.smoothing import bandpass
from gaitdrift.accelerometer.steps import find_steps, passed_over_table, step_notes
from gaitdrift.accelerometer.tilt import correct_tilt
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.signals.filters import lowpass
from gaitdrift.studies.demo.trunk import AXES, Leg, simulate_session

RUN, WALK = Leg("running", 60, 0.36, 3.0), Leg("walking", 40, 0.55, 1.3)


def paired(steps, session):
    return beside_truth(steps, reference_dataset(session.initial_s, session.final_s, session.sides), (0, np.inf))


def assert_run_found(steps, session):
    """The first step, from standing, may have no flight before it. The limits are those for force."""
    found = accuracy(paired(steps, session))
    assert found.found >= found.contacts - 1
    assert found.false == 0
    assert set(steps.gait) == {"running"}
    assert found.initial_contact_mae_ms < 20
    assert found.final_contact_mae_ms < 20
    assert found.step_time_mae_ms < 10


@pytest.mark.parametrize("rate_hz", [25, 50, 102.4, 1000])
def test_any_rate(steps_of, rng, rate_hz):
    session = simulate_session([RUN], rate_hz, rng)
    assert_run_found(steps_of(session.acceleration_g, rate_hz), session)


@pytest.mark.parametrize("tilt_deg", [(0, 0), (45, -20), (175, 5), (90, 0)])
def test_any_tilt(steps_of, rng, tilt_deg):
    session = simulate_session([RUN], 100, rng, tilt_deg=tilt_deg)
    steps = steps_of(session.acceleration_g)
    assert_run_found(steps, session)
    assert paired(steps, session).dropna(subset="side").eval("side == true_side").all()


@pytest.mark.parametrize(
    "spoil",
    [lambda g: g.clip(0, 1.8), lambda g: lowpass(g, 100, 8), lambda g: -g[:1], lambda g: 1.2 * g, lambda g: g.round(1)],
    ids=["clipped", "low-passed", "vertical only and upside down", "wrong gain", "coarse"],
)
def test_spoilt_signals(steps_of, rng, spoil):
    session = simulate_session([RUN], 100, rng)
    assert_run_found(steps_of(spoil(session.acceleration_g)), session)


@pytest.mark.parametrize(("gait", "step_s"), [("running", 0.22), ("running", 0.44), ("walking", 0.42), ("walking", 1)])
@pytest.mark.parametrize("detector", ["auto", "published"])
def test_any_cadence(steps_of, rng, gait, step_s, detector):
    session = simulate_session([Leg(gait, 40, step_s, 1)], 100, rng)
    steps = steps_of(session.acceleration_g, detector=detector)
    assert set(steps.gait) == {gait}
    assert abs(len(steps) - 40) <= 1
    assert accuracy(paired(steps, session)).step_time_mae_ms < 10


def test_tilt_correction_undoes_a_rotation():
    phase = 2 * np.pi * np.arange(3000) / 100
    true_g = np.array([1 + 0.8 * np.sin(3 * phase), 0.2 * np.sin(1.5 * phase), 0.3 * np.cos(3 * phase)])
    read_g = Rotation.from_euler("zy", [10, 30], degrees=True).as_matrix() @ true_g
    levelled, tilt_deg = correct_tilt(read_g, AXES, 100)
    np.testing.assert_allclose(levelled[:, 400:-400], true_g[:, 400:-400], atol=1e-3)
    assert np.median(tilt_deg) == pytest.approx(np.degrees(np.arccos(np.cos(np.pi / 18) * np.cos(np.pi / 6))), abs=0.01)


def test_published_detector_is_the_papers_recipe_done_with_pywavelets(rng):
    vertical_g = bandpass(simulate_session([RUN], 100, rng).acceleration_g[0], 100, 1, 40)
    (once,), _ = pywt.cwt(cumulative_trapezoid(vertical_g, initial=0), [10], "gaus1")
    (twice,), _ = pywt.cwt(once, [10], "gaus1")
    minima, maxima = (find_peaks(curve, 0.3 * curve.max())[0] for curve in (-once, twice))
    initial, final = published_contacts(vertical_g, 100, minima[2:-2])
    # PyWavelets delays each transform by half a sample, and its peaks are whole samples.
    np.testing.assert_allclose(initial, minima[2:-2] - 0.5, atol=0.7)
    np.testing.assert_allclose(final, maxima[np.searchsorted(maxima, minima[2:-2])] - 1, atol=0.7)


def test_each_bout_gets_its_own_detector_and_no_interval_crosses_a_stop(steps_of, rng):
    legs = [WALK, Leg("running", 40, 0.36, 3, pause_s=0), Leg("running", 40, 0.36, 3, pause_s=1)]
    session = simulate_session(legs, 100, rng)
    steps = steps_of(session.acceleration_g, speed_m_s=2.0)
    bouts = steps.groupby("bout")
    assert list(bouts.detector.first()) == ["walking", "running", "running"]
    assert bouts.tail(1)[["step_time", "step_length"]].isna().all(axis=None)
    assert bouts.tail(2)[["stride_time", "stride_length"]].isna().all(axis=None)
    walking = steps[steps.gait == "walking"].dropna()
    assert (walking.contact_time > walking.step_time).all()  # double support


@pytest.mark.parametrize("leg", [RUN, WALK], ids=["running", "walking"])
def test_a_missed_step_spoils_neither_sides_nor_intervals(steps_of, rng, leg):
    session = simulate_session([leg], 100, rng, tilt_deg=(0, 0))
    start, stop = (100 * session.initial_s[20:22] - 5).astype(int)
    session.acceleration_g[0, start:stop] = session.acceleration_g[0, start]
    steps = steps_of(session.acceleration_g)
    rows = paired(steps, session).dropna(subset=["side", "true_side"])
    assert len(rows) == leg.steps - 1
    assert (rows.side == rows.true_side).all()
    assert steps.bout.nunique() == 1
    assert steps.step_time.max() < 1.2 * leg.step_s
    assert steps.stride_time.max() < 2.4 * leg.step_s
    assert steps.groupby(steps.number % 2).side.nunique().eq(1).all()


def test_sides_follow_the_declared_direction_or_stay_empty(steps_of, rng):
    acceleration_g = simulate_session([RUN], 100, rng, tilt_deg=(0, 0)).acceleration_g
    right, left = (steps_of(acceleration_g, mediolateral_positive=side).side for side in ("right", "left"))
    assert list(left) == list(right.map({"left": "right", "right": "left"}))
    assert set(steps_of(acceleration_g, mediolateral_positive="unknown").side) == {""}
    for useless in (0.0, np.nan, 0.1 * rng.normal(size=acceleration_g.shape[1])):
        acceleration_g[1] = useless
        steps = steps_of(acceleration_g)
        assert set(steps.side) == {""}
        assert steps.stride_time.count() >= RUN.steps - 3


def test_a_gap_ends_a_bout_and_times_still_count_from_the_first_sample(steps_of, rng):
    session = simulate_session([RUN], 100, rng)
    session.acceleration_g[:, 1200:1250] = np.nan
    steps = steps_of(session.acceleration_g)
    assert steps.bout.nunique() == 2
    assert not ((steps.initial_contact < 12.5) & (steps.final_contact > 12)).any()
    assert paired(steps, session).initial_contact_error_ms.abs().max() < 20


@pytest.mark.parametrize("start", range(800, 836, 5))
def test_a_two_second_trial_that_starts_anywhere_in_a_step(steps_of, rng, start):
    session = simulate_session([RUN], 100, rng)
    steps = steps_of(session.acceleration_g[:, start : start + 200])
    assert len(steps) >= 4
    for found, true in ((steps.initial_contact, session.initial_s), (steps.final_contact.dropna(), session.final_s)):
        assert len(match_events(found.to_numpy() + start / 100, true, 0.03)[0]) == len(found)


@pytest.mark.parametrize("noise_g", [0, 0.01, 0.1, 0.3])
@pytest.mark.parametrize("rate_hz", [25, 100])
def test_standing_has_no_steps(steps_of, rng, noise_g, rate_hz):
    sway_g = 0.02 * np.sin(2 * np.pi * 0.3 * np.arange(120 * rate_hz) / rate_hz)
    assert steps_of([[1], [0], [0]] + sway_g + noise_g * rng.normal(size=(3, sway_g.size)), rate_hz).empty


@pytest.mark.parametrize("rate_hz", [25, 100, 400])
@pytest.mark.parametrize("size_g", [0.1, 0.5, 1])
def test_noise_and_vibration_have_no_steps(steps_of, rng, size_g, rate_hz):
    time_s = np.arange(60 * rate_hz) / rate_hz
    white, motor = rng.normal(size=time_s.size), np.sin(2 * np.pi * 11 * time_s)
    road = bandpass(white, rate_hz, 4, 12)
    for shaking in (white, motor, motor * np.sin(np.pi * time_s) ** 2, road / road.std() / 2):
        assert steps_of(1 + size_g * shaking[None], rate_hz).empty


def test_movement_without_steps_is_reported_with_its_times(rng):
    session = simulate_session([WALK], 100, rng, tilt_deg=(0, 0))
    shaken_g = 1 + 0.2 * np.sin(2 * np.pi * 11 * np.arange(1000) / 100)
    vertical_g = np.concatenate([np.ones(500), shaken_g, np.ones(500), session.acceleration_g[0]])
    signal = level(acceleration_dataset(vertical_g[None], AXES[:1], 100, None), (1, 40))
    found = find_steps(signal, Settings())
    np.testing.assert_allclose(passed_over_table(found), [[5, 15]], atol=0.6)
    assert found.sizes["step"] == pytest.approx(WALK.steps, abs=1)
    assert "Passed over movement" in next(step_notes(signal, found, 4))


def test_distance_integrates_a_held_speed_and_stops_at_its_gaps():
    speed_m_s = np.repeat([2.0, 4.0, np.nan, 3.0, 3.0], 10)
    found_m = distances(np.array([0.05, 0.175, 0.32, 0.455]), speed_m_s, 100)
    np.testing.assert_allclose(found_m, [0.05 * 2 + 0.075 * 4, np.nan, 0.135 * 3])
