"""Time, units, signs, axes and flaws of force and acceleration."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift.errors import InputError
from gaitdrift.force.segments import segment
from gaitdrift.options.settings import Settings
from lab_files import RATE_HZ, read, rows_of, save, text_of, trunk, walking

TIME, FORE_AFT, VERTICAL, SIDEWAYS = walking()
JITTER = np.random.default_rng(3).uniform(-0.4, 0.4, TIME.size) / RATE_HZ


def force(tmp_path, columns, **options):
    return read("force", save(tmp_path / "a.csv", columns), **options)


def clock(start_s, form="{h:02}:{m:02}:{s:06.3f}"):
    ms = np.rint((start_s + TIME) * 1000).astype(int)
    return [form.format(h=each // 3_600_000 % 24, m=each // 60_000 % 60, s=each % 60_000 / 1000) for each in ms]


TIMES = {
    "seconds": {"Time": TIME + 12.5},
    "milliseconds, named": {"time_ms": TIME * 1000},
    "milliseconds, unnamed": {"Time": TIME * 1000},
    "microseconds": {"timestamp": TIME * 1e6},
    "Unix time": {"timestamp": [f"{1.7e9 + each:.3f}" for each in TIME]},
    "Unix milliseconds": {"timestamp": [f"{1.7e12 + 1000 * each:.0f}" for each in TIME]},
    "clock": {"Time": clock(50_000)},
    "clock over midnight": {"Time": clock(86_397)},
    "minutes over the hour": {"Time": clock(3597, "{m}:{s:06.3f}")},
    "date and time": {"when": clock(50_000, "2024-05-01T{h:02}:{m:02}:{s:06.3f}Z")},
    "date and time apart": {"Date": ["01.05.2024"] * TIME.size, "Time": clock(50_000)},
    "repeated": {"Time": np.floor(TIME * 10 + 0.35) / 10},
    "whole seconds": {"Time": [each[:8] for each in clock(50_000.4)]},
    "rounded": {"Time": np.round(TIME + 1e-4, 2)},
    "on every tenth row": {"Time": np.where(np.arange(TIME.size) % 10, np.nan, TIME)},
    "jittery": {"Time": TIME + JITTER},
    "so jittery that stamps swap": {"Time": TIME + 2 * JITTER},
    "in bursts": {"Time": np.arange(TIME.size) // 10 / 20 + np.arange(TIME.size) % 10 * 1e-4},
    "frames beside seconds": {"Frame": np.arange(TIME.size), "Time (s)": TIME},
}


@pytest.mark.parametrize("form", TIMES)
@pytest.mark.parametrize("declared", [None, RATE_HZ])
def test_time_in_any_form_gives_the_rate(tmp_path, form, declared):
    recording, notes = force(tmp_path, TIMES[form] | {"Fz": VERTICAL}, sampling_rate_hz=declared)
    assert recording.sampling_rate_hz == RATE_HZ
    np.testing.assert_array_equal(recording.force[0, 0], VERTICAL)
    assert "gap" not in notes


@pytest.mark.parametrize("rate_hz", [60, 75, 120, 148.148, 256, 300, 960, 1024, 1200, 2000])
@pytest.mark.parametrize("decimals", [2, 3, 4])
def test_rounded_times_are_not_gaps(tmp_path, rate_hz, decimals):
    time, _, vertical, _ = walking(8, rate_hz)
    recording, _ = force(tmp_path, {"Time": time.round(decimals), "Fz": vertical})
    assert recording.sampling_rate_hz == pytest.approx(rate_hz, rel=1e-3)
    np.testing.assert_array_equal(recording.force[0, 0], vertical)


@pytest.mark.parametrize("name", ["Frame", "Time", "PacketCounter"])
def test_frames_need_a_rate(tmp_path, name):
    columns = {name: (np.arange(TIME.size) + 65_000) % 2**16, "Fz": VERTICAL}
    assert force(tmp_path, columns, sampling_rate_hz=300)[0].sampling_rate_hz == 300
    with pytest.raises(InputError, match=r"rate is unknown. Set datasets.lab.sampling_rate_hz"):
        force(tmp_path, columns)


@pytest.mark.parametrize(
    "content",
    [
        {"Time": TIME, "Fz": VERTICAL},
        {"Time": 1000 * TIME, "Fz": VERTICAL},
        "Sampling rate: 200 Hz\n" + text_of({"Fz": VERTICAL}),
    ],
)
def test_a_rate_that_contradicts_the_file_is_an_error(tmp_path, content):
    with pytest.raises(InputError, match=r"200 Hz, but datasets.lab.sampling_rate_hz is 300"):
        force(tmp_path, content, sampling_rate_hz=300)


def test_a_varying_rate_is_interpolated(tmp_path):
    fine_time, _, fine, _ = walking(6, 2000)
    kept = np.concatenate([np.arange(0, 6000, 8), np.arange(6000, 12000, 10)])
    recording, notes = force(tmp_path, {"Time": fine_time[kept], "Fz": fine[kept]})
    assert np.abs(recording.force[0, 0] - np.interp(recording.time, fine_time, fine)).max() < 20
    assert "interpolated" in notes


@given(seed=st.integers(0, 1000), jitter=st.sampled_from([0, 0.2]), count=st.integers(1, 60))
def test_missing_rows_are_put_back_in_their_places(tmp_path_factory, seed, jitter, count):
    kept = np.delete(np.arange(TIME.size), np.random.default_rng(seed).choice(np.arange(9, TIME.size - 9), count))
    columns = {"Time": (TIME + jitter * JITTER)[kept], "Fz": VERTICAL[kept]}
    recording, notes = force(tmp_path_factory.getbasetemp(), columns)
    assert recording.sampling_rate_hz == RATE_HZ
    np.testing.assert_array_equal(recording.force[0, 0, kept], VERTICAL[kept])
    assert f"{TIME.size - kept.size} samples in all" in notes


def test_a_doubled_row_is_dropped(tmp_path):
    rows = rows_of({"Time": TIME, "Fz": VERTICAL})
    recording, notes = force(tmp_path, rows[:300] + rows[299:])
    np.testing.assert_array_equal(recording.force[0, 0], VERTICAL)
    assert "line 301" in notes


@pytest.mark.parametrize("as_rows", [False, True])
def test_a_short_gap_is_bridged_and_a_long_one_drops_its_cycle(tmp_path, as_rows):
    holed = VERTICAL.copy()
    holed[100:103] = holed[520:560] = np.nan
    kept = np.isfinite(holed) | (not as_rows)
    recording, notes = force(tmp_path, {"Time": TIME[kept], "Fz": holed[kept]})
    np.testing.assert_allclose(recording.force[0, 0, 100:103], VERTICAL[100:103], atol=5)
    assert "Bridged 1 short gap, 3 samples" in notes
    assert "2.60 to 2.80 s" in notes
    assert list(segment(recording, Settings())[0].accepted.values[0]) == [True, True, False, True, True]


@given(
    unit=st.sampled_from([("N", 1), ("kN", 1000), ("BW", 70 * 9.80665), ("%BW", 0.7 * 9.80665), ("N/kg", 70)]),
    stated=st.sampled_from(["Fz ({})", "Fz [{}]", "Fz_{}", "study"]),
    sign=st.sampled_from([1, -1]),
    offset_n=st.floats(-100, 100),
    drift_n_s=st.floats(-10, 10),
)
def test_units_sign_offset_and_drift_change_nothing_else(tmp_path_factory, unit, stated, sign, offset_n, drift_n_s):
    true_n = VERTICAL + offset_n + drift_n_s * TIME
    name, units = ("Fz", {"force": unit[0]}) if stated == "study" else (stated.format(unit[0]), {})
    columns = {"Time": TIME, name: sign * true_n / unit[1]}
    recording, notes = force(tmp_path_factory.getbasetemp(), columns, units=units, mass_kg=70)
    np.testing.assert_allclose(recording.force[0, 0], true_n, atol=1e-6)
    assert ("sign was changed" in notes) == (sign < 0)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"Fz": VERTICAL / 1000}, {}, "in kN or body weights"),
        ({"Fz (BW)": VERTICAL / 700}, {}, "Set datasets.lab.mass_kg"),
        ({"Fz (N)": VERTICAL}, {"units": {"force": "kN"}}, "is in N, but datasets.lab.units.force says kN"),
        ({"Fz": VERTICAL}, {"units": {"force": "kN"}}, "unlike any step"),
        ({"Fz": VERTICAL}, {"units": {"force": "stone"}}, "not a unit of force"),
        ({"Fz (V)": VERTICAL / 500}, {}, "no unit of force"),
        (
            {"Fx": FORE_AFT, "Fy": VERTICAL, "Fz": SIDEWAYS},
            {"plates": {"1": {"vertical": "Fx"}}},
            '"Fx" is not the vertical.*"Fy"',
        ),
        ({"Fy1": VERTICAL, "Fz1": SIDEWAYS}, {"plates": {"1": {"vertical": "Fz1"}}}, '"Fz1" is not the vertical'),
        ({"Fz": VERTICAL, "trial": np.arange(TIME.size) // 600}, {}, "holds 0, 1"),
        ({"a": VERTICAL, "b": FORE_AFT}, {}, "no column is named like a force"),
    ],
)
def test_what_cannot_be_a_force_is_refused(tmp_path, columns, options, message):
    with pytest.raises(InputError, match=message):
        force(tmp_path, {"Time": TIME} | columns, **options)


@pytest.mark.parametrize(
    ("form", "plates"),
    [
        ("F{a}{n}", "12"),
        ("F{n}{A}", "12"),
        ("FP{n}.Force{A}", "12"),
        ("Force_{A}_{n} [N]", "12"),
        ("{side}F{a}", ["left", "right"]),
        ("GRF_{S}_{a}", ["left", "right"]),
        ("{n}_ground_force_v{a}", "12"),
    ],
)
@pytest.mark.parametrize("order", ["xyz", "yzx"])
def test_plates_and_axes_are_found(tmp_path, form, plates, order):
    columns = {"Time": TIME, "Mz1": 900 * VERTICAL, "COPx1": VERTICAL + 2000}
    forces = [walking()[1:], walking(shift=0.5)[1:]]
    for n, side in ((1, "Left"), (2, "Right")):
        for a, values in zip(order, forces[n - 1], strict=True):
            columns[form.format(a=a, A=a.upper(), n=n, side=side, S=side[0])] = values
    recording, _ = force(tmp_path, columns)
    assert list(recording.plate) == list(plates)
    np.testing.assert_array_equal(recording.force, forces)


def test_columns_by_number_and_with_a_minus_sign(tmp_path):
    rows = rows_of({"t": TIME, "x": FORE_AFT, "z": VERTICAL}, header=False)
    recording, _ = force(tmp_path, rows, plates={"a": {"vertical": 3, "anteroposterior": -2}})
    np.testing.assert_array_equal(recording.force[0], [-FORE_AFT, VERTICAL])
    assert recording.sampling_rate_hz == RATE_HZ


def test_clipping_is_named_and_rounding_or_a_zeroed_swing_is_not(tmp_path):
    assert "clipped" in force(tmp_path, {"Time": TIME, "Fz": VERTICAL.clip(max=1000)})[1]
    assert "clipped" in force(tmp_path, {"Time": TIME, "Fz": -VERTICAL.clip(max=1000)})[1]
    assert not force(tmp_path, {"Time": TIME, "Fz": np.where(VERTICAL > 20, VERTICAL.round(), 0)})[1]


def test_a_code_for_missing_values_is_named_until_it_is_declared(tmp_path):
    columns = {"Time": TIME, "Fz": np.where(np.arange(TIME.size) == 77, -9999, VERTICAL)}
    assert "missing_values: [-9999]" in force(tmp_path, columns)[1]
    assert force(tmp_path, columns, missing_values=[-9999])[0].force.min() > -10


def test_an_empty_plate_is_read_for_later_stages_to_flag(tmp_path):
    for values in (0 * TIME, JITTER * 1000):
        assert force(tmp_path, {"Time": TIME, "Fz": values})[0].sizes["time"] == TIME.size


SECONDS, UP, SIDE, FORWARD = trunk()


def accelerometer(tmp_path, data, **options):
    return read("accelerometer", save(tmp_path / "a.csv", {"time": SECONDS} | data), **options)


@given(order=st.permutations("xyz"), per_g=st.sampled_from([1, 9.80665, 1000]), sign=st.sampled_from([1, -1]))
def test_accelerometer_axes_and_units_are_found(tmp_path_factory, order, per_g, sign):
    axes = {f"acc_{axis}": per_g * values for axis, values in zip(order, (sign * UP, SIDE, FORWARD), strict=True)}
    recording, _ = accelerometer(tmp_path_factory.getbasetemp(), dict(sorted(axes.items())) | {"gyr_x": 90 * SIDE})
    assert list(recording.axis) == ["vertical", "mediolateral", "anteroposterior"]
    np.testing.assert_allclose(recording.acceleration, [sign * UP, SIDE, FORWARD], atol=1e-9)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (
            {"ax": UP, "ay": SIDE, "az": FORWARD},
            {"columns": {"vertical": "az"}},
            'not the vertical axis: gravity is on "ax"',
        ),
        ({"ax": UP * 9.81}, {"units": {"acceleration": "g"}}, "gravity reads 9.8"),
        ({"ax": UP - 1}, {}, "include gravity"),
        ({"hip_ax": UP, "ankle_ax": UP}, {}, "several sensors"),
        ({"ax": UP, "speed": 14 + 0 * UP}, {}, "Set datasets.lab.units.speed"),
        ({"ax": UP}, {"columns": {"vertcal": "ax"}}, 'Did you mean "vertical"'),
    ],
)
def test_a_doubtful_accelerometer_is_refused(tmp_path, data, options, message):
    with pytest.raises(InputError, match=message):
        accelerometer(tmp_path, data, **options)


def test_speed_comes_from_a_column_that_repeats_or_from_the_study_file(tmp_path):
    speed = 1.2 + np.arange(SECONDS.size) // 10 / 1000
    data = {
        "time": np.arange(SECONDS.size) // 10 / 10,
        "Speed (km/h)": 3.6 * speed,
        "Accl X": SIDE,
        "Accl Y": UP,
        "Accl Z": FORWARD,
    }
    recording, _ = accelerometer(tmp_path, data)
    assert recording.sampling_rate_hz == 100
    np.testing.assert_allclose(recording.speed, speed)
    constant, _ = accelerometer(tmp_path, data, speed_m_s=1.5)
    assert "speed" not in constant
    assert constant.speed_m_s == 1.5
