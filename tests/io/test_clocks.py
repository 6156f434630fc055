"""Time stamps that stall, jump or start anew."""

import numpy as np
import pytest

from gaitdrift.errors import InputError
from gaitdrift.io.readers.timebase import find_timebase
from lab_files import read, save, walking

ROWS = np.arange(3000)


def stamps(seed, rate_hz=100):
    return 500 + (ROWS + np.random.default_rng(seed).uniform(0, 0.2, ROWS.size)) / rate_hz


def stalled(times_s, at, rows, crowding):
    """The stamp of row `at` comes `rows` late, and the next ones follow at `crowding` of the usual step."""
    step_s = np.median(np.diff(times_s))
    times_s[at:] = np.maximum(times_s[at:], times_s[at] + step_s * (rows + crowding * np.arange(times_s.size - at)))


@pytest.mark.parametrize("crowding", [0, 0.002, 0.5])
@pytest.mark.parametrize("rows", [3, 14, 80])
def test_stamps_that_stall_and_catch_up_are_no_gap(rows, crowding):
    times_s = stamps(rows)
    for at in (200, 900, 900 + rows + 4, 1700, 2500):
        stalled(times_s, at, rows, crowding)
    base = find_timebase(times_s)
    np.testing.assert_array_equal(base.sample, ROWS)
    assert base.step == pytest.approx(0.01, rel=1e-4)
    assert base.wander < 0.01


def test_stamps_that_freeze_and_then_jump_are_no_gap():
    times_s = stamps(0)
    for at in (300, 1200, 2000):
        times_s[at : at + 25] = times_s[at]
    np.testing.assert_array_equal(find_timebase(times_s).sample, ROWS)


def test_lost_rows_are_still_a_gap_beside_stalls():
    times_s, kept = stamps(1), np.delete(ROWS, np.r_[530:560, 1480:1490])
    for at in (500, 1500):
        stalled(times_s, at, 12, 0)
    np.testing.assert_array_equal(find_timebase(times_s[kept]).sample, kept)


def test_a_gap_among_rounded_stamps_is_no_stall():
    kept = np.delete(ROWS, np.r_[1200:1320])
    base = find_timebase(np.round(kept / 1200, 3))
    assert base.stalls == 0
    np.testing.assert_allclose(base.sample, kept, atol=1)


def test_dflow(cases):
    recording, notes = read("force", cases / "dflow-stamps-stall/s1.txt")
    by_frames, _ = read("force", cases / "dflow-stamps-stall/s1.txt", columns={"time": 2}, sampling_rate_hz=100)
    assert recording.sampling_rate_hz == 100
    np.testing.assert_array_equal(recording.force, by_frames.force)
    assert "stalls and catches up" in notes
    assert "gap" not in notes


@pytest.mark.parametrize("jump_s", [7200, 86_400, 3e7])
def test_a_jump_of_the_clock_is_named_with_its_line(tmp_path, jump_s):
    time_s, _, vertical_n, _ = walking()
    path = save(tmp_path / "a.csv", {"time": time_s + jump_s * (time_s >= 3), "Fz": vertical_n})
    with pytest.raises(InputError, match=rf'a.csv, line 602: "time" jumps ahead by {jump_s:,.0f} s'):
        read("force", path)


def test_a_pause_of_a_minute_is_a_gap(tmp_path):
    time_s, _, vertical_n, _ = walking()
    _, notes = read("force", save(tmp_path / "a.csv", {"time": time_s + 60 * (time_s >= 3), "Fz": vertical_n}))
    assert "1 gap could not be bridged: 3.00 to 63.00 s" in notes


def test_the_next_day_appended(cases):
    with pytest.raises(InputError, match=r"force\.csv, line 2002: .* jumps ahead"):
        read("force", cases / "clock-jumps-a-day/force.csv", gait="running")


def test_a_clock_that_starts_anew_is_named(tmp_path):
    time_s, _, vertical_n, _ = walking()
    path = save(tmp_path / "a.csv", {"time": np.where(time_s < 2, time_s, time_s - 2), "Fz": vertical_n})
    with pytest.raises(InputError, match=r"line 402: .* starts anew, as when several walks"):
        read("force", path)
