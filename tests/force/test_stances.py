import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from gaitdrift.errors import InputError
from gaitdrift.force.segments import segment
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.signals.filters import lowpass
from gaitdrift.signals.stances import Stances, find_stances, register
from gaitdrift.studies.demo.walking import walking_trial


def test_the_filter_is_scipys_without_padding():
    noise = np.random.default_rng(0).normal(500, 100, 3000)
    peer = signal.filtfilt(*signal.butter(5, 20, fs=300), noise, padtype=None)
    np.testing.assert_allclose(lowpass(noise, 300, 20, padding=False), peer, atol=1e-8)


@pytest.mark.parametrize("rate_hz", [100, 300, 2000])
def test_padding_keeps_a_ramp_straight_to_its_ends(rate_hz):
    ramp = np.arange(rate_hz) / rate_hz * 1000
    assert np.abs(lowpass(ramp, rate_hz, 20) - ramp).max() < 0.01
    assert np.abs(lowpass(ramp, rate_hz, 20, padding=False) - ramp).max() > 1


def test_a_gap_stays_a_gap_and_spreads_nowhere():
    values = np.full(300, 7.0)
    values[[100, 101, 103]] = np.nan
    np.testing.assert_allclose(lowpass(values, 300, 20), values)


def test_a_cutoff_above_nyquist_is_named():
    with pytest.raises(InputError, match="Nyquist frequency, 15 Hz"):
        lowpass(np.zeros(100), 30, 20)


def test_edges_by_hand():
    #        cut     |  falls to below zero, then to a level  |  stops at a dip       | cut
    force = [90, 5, -2, -1, 10, 40, 80, 35, 20, 8, 8, 6, 12, 50, 25, 4, 9, 60]
    plain = find_stances(np.array(force, float), extend=False)
    assert (list(plain.first), list(plain.last)) == ([5, 13], [7, 13])
    walked = find_stances(np.array(force, float))
    assert (list(walked.first), list(walked.last)) == ([3, 11], [9, 15])


@given(st.integers(0, 40), st.integers(0, 150), st.integers(0, 1000))
def test_registration_is_linear_interpolation(first, length, seed):
    values = np.random.default_rng(seed).normal(size=200)
    (ours,) = register(values, Stances(np.array([first]), np.array([first + length])))
    np.testing.assert_allclose(ours, np.interp(np.linspace(first, first + length, 101), np.arange(200), values))


def segmented(force_n, **settings):
    recording = force_dataset(lowpass(force_n, 300, 20), ["1", "2"], COMPONENTS, 300)
    return segment(recording, Settings(**settings))


@pytest.fixture
def spoilt():
    """A trial with a crossover at stance 3, a stumble at 6, a gap at 9 and a blip after 12."""
    force_n = walking_trial(0, 3, 5).force_n
    cycles, notes = segmented(force_n)
    assert notes == []
    first, last = cycles.first_sample.values[0], cycles.last_sample.values[0]
    force_n[0, 1, last[2] - 30 : last[2] + 80] += 300
    force_n[0, 1, first[5] : last[5]] *= 1 + 0.45 * np.sin(np.linspace(0, 2 * np.pi, last[5] - first[5]))
    force_n[0, 0, first[8] + 50] = np.nan
    force_n[0, 1, last[11] + 50 : last[11] + 60] += 100
    return force_n


def test_bad_stances_are_flagged_each_with_its_reason(spoilt):
    cycles, notes = segmented(spoilt)
    flagged = {index: reason.split()[0] for index, reason in enumerate(cycles.reason.values[0]) if reason}
    assert flagged == {2: "crossover:", 5: "stumble:", 8: "touches"}  # the blip is no stance
    assert list(np.flatnonzero(~cycles.accepted.values[0])) == list(flagged)
    assert len([note for note in notes if note.startswith("Plate 1")]) == 3


def test_keeping_flagged_stances_keeps_all_but_gaps(spoilt):
    cycles, _ = segmented(spoilt, quality={"keep_flagged": True})
    assert list(np.flatnonzero(~cycles.accepted.values[0])) == [8]
    assert cycles.reason.values[0, 2]


def test_an_empty_plate_is_a_note_not_an_error():
    cycles, notes = segmented(np.zeros((2, 3, 900)))
    assert cycles.sizes["cycle"] == 0
    assert "no whole contact" in notes[0]
