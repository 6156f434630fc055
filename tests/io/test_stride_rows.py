"""Tables whose rows are contacts, steps or the strides of both feet."""

import numpy as np
import pandas as pd
import pytest

from gaitdrift.errors import InputError
from gaitdrift.scaling import dfa
from gaitdrift.strides.exponents import caution
from gaitdrift.strides.series import usable
from lab_files import read, rows_of, save, text_of

STEPS_S = np.random.default_rng(0).normal(np.tile([0.53, 0.57], 60), 0.012).round(3)
CONTACTS_S = np.append(3, 3 + STEPS_S.cumsum()).round(3)  # left, right, left, ...
LEFT_S, RIGHT_S = np.diff(CONTACTS_S[::2]), np.diff(CONTACTS_S[1::2])
BOTH_S = CONTACTS_S[2:] - CONTACTS_S[:-2]
FEET = np.resize(["L", "R"], CONTACTS_S.size)


def bare(values):
    return text_of(rows_of({"": values}, header=False))


def events():
    strikes = [(time, foot, "Foot Strike") for time, foot in zip(CONTACTS_S, FEET, strict=True)]
    rows = sorted(strikes + [(time + 0.68, foot, "Foot Off") for time, foot, _ in strikes])
    return text_of([["Subject", "Time (s)", "Context", "Name"], *(["s01", *row] for row in rows)])


LAYOUTS = {
    "times": (bare(CONTACTS_S[::2]), {}),
    "Unix milliseconds": ({"heel_strike": [f"{1.6e12 + 1000 * each:.0f}" for each in CONTACTS_S[::2]]}, {}),
    "times called stride time": ({"ST": CONTACTS_S[::2]}, {}),
    "a column a foot": ({"HS_right": [*CONTACTS_S[1::2], None], "HS_left": CONTACTS_S[::2]}, {}),
    "contacts with sides": ({"IC": CONTACTS_S, "side": FEET}, {}),
    "times under any name": ({"toe_off": CONTACTS_S[::2] + 0.6, "onset": CONTACTS_S[::2]}, {}),
    "times under left and right": ({"right": [*CONTACTS_S[1::2], None], "left": CONTACTS_S[::2]}, {}),
    "numbered times": (text_of(rows_of({0: range(61), 1: CONTACTS_S[::2]}, header=False)), {}),
    "times and sides without a header": (text_of(rows_of({0: CONTACTS_S, 1: FEET}, header=False)), {}),
    "the only foot": ({"RHS": CONTACTS_S[::2]}, {}),
    "step times side by side": ({"left_step_time": STEPS_S[::2], "right_step_time": STEPS_S[1::2]}, {}),
    "strides beside frames": ({"start": np.rint(1200 * CONTACTS_S[:-2] / 7), "stride_time": BOTH_S}, {}),
    "events of two types": (events(), {}),
    "step times": ({"step_time": STEPS_S}, {}),
    "step times with sides": ({"Step Time (ms)": [550, *1000 * STEPS_S], "foot": ["R", *FEET[:-1]]}, {}),
    "bare step times": (bare(STEPS_S), {"rows_are": "steps"}),
    "strides with sides": ({"stride_time": BOTH_S, "side": FEET[:-2]}, {}),
    "foot after foot": ({"stride_time": [*RIGHT_S, *LEFT_S], "side": ["right"] * 59 + ["left"] * 60}, {}),
    "strides beside contacts": ({"IC": CONTACTS_S[:-2], "stride_time": BOTH_S}, {}),
    "strides beside steps": ({"step_time": STEPS_S[:-1], "stride_time": BOTH_S}, {}),
    "a row a stride, with a step": ({"IC": CONTACTS_S[:-1:2], "step_time": STEPS_S[::2], "ST": LEFT_S}, {}),
}


@pytest.mark.parametrize(("content", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_left_strides(tmp_path, content, options):
    np.testing.assert_allclose(read("strides", save(tmp_path / "a.csv", content), **options)[0].ST, LEFT_S)


@pytest.mark.parametrize("layout", ["a column a foot", "contacts with sides", "strides with sides"])
def test_the_other_foot(tmp_path, layout):
    recording, _ = read("strides", save(tmp_path / "a.csv", LAYOUTS[layout][0]), stride_side="right")
    np.testing.assert_allclose(recording.ST, RIGHT_S)


@pytest.mark.parametrize(
    ("content", "named", "cure"),
    [
        (bare(CONTACTS_S), "rows_are", {"rows_are": "steps"}),
        (bare(np.rint(100 * CONTACTS_S[::2])), "sampling_rate_hz", {"sampling_rate_hz": 100}),
        (bare(np.rint(300 * CONTACTS_S[::2])), "sampling_rate_hz", {"sampling_rate_hz": 300}),
        ({"HS frame": np.rint(1000 * CONTACTS_S[::2])}, "sampling_rate_hz", {"sampling_rate_hz": 1000}),
        ({"ST": LEFT_S, "leg": np.resize(list("abc"), 60)}, "columns.side", {"columns": {"side": "none"}}),
        ({"ST": np.sort(LEFT_S), "t": LEFT_S}, "columns.ST", {"columns": {"ST": "t"}}),
        ({"ST": np.resize([0.2, 1, 3], 60), "t": LEFT_S}, "columns.ST", {"columns": {"ST": "t"}}),
        ({"ST": range(60), "t": LEFT_S}, "columns.ST", {"columns": {"ST": "t"}}),
    ],
)
def test_the_cure_that_a_refusal_names_works(tmp_path, content, named, cure):
    path = save(tmp_path / "a.csv", content)
    with pytest.raises(InputError, match=f"datasets.lab.{named}"):
        read("strides", path)
    np.testing.assert_allclose(read("strides", path, **cure)[0].ST, LEFT_S, atol=0.011)


def test_rows_that_only_look_like_both_feet_get_a_note_whose_cure_works(tmp_path):
    times_s = np.random.default_rng(1).normal(0.55, 0.012, 400).cumsum().round(3)
    path = save(tmp_path / "a.csv", {"ST": times_s[2:] - times_s[:-2]})
    assert "If so, set `rows_are: steps`" in read("strides", path)[1]
    np.testing.assert_allclose(read("strides", path, rows_are="steps")[0].ST, np.diff(times_s[::2]))
    assert "rows_are" not in read("strides", save(path, {"ST": np.diff(times_s[::2])}))[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"ST": 8 * LEFT_S}, "no stride time"),
        ({"ST": LEFT_S, "SL (m)": 8 * LEFT_S}, "no stride length"),
        ({"ST": LEFT_S / 4}, "too short for a person"),
        ({"IC": np.delete(np.append(CONTACTS_S[::2], 5), 3)}, "line 62: this contact is not after"),
        ({"onset": [*CONTACTS_S[:80:2], "4O.1"]}, 'line 42: in "onset"'),
        (text_of([CONTACTS_S]), "in one row"),
    ],
)
def test_what_no_gait_could_be_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read("strides", save(tmp_path / "a.csv", content))


def test_a_missed_step_does_not_change_the_foot(tmp_path):
    content = {"IC": np.delete(CONTACTS_S[:-2], 31), "stride_time": np.delete(BOTH_S, 31)}
    np.testing.assert_allclose(read("strides", save(tmp_path / "a.csv", content))[0].ST, LEFT_S)


def test_no_stride_spans_a_pause_or_two_bouts(tmp_path):
    times_s = CONTACTS_S[::2] + 20 * (np.arange(61) > 30)
    restarted = {"IC": times_s % times_s[31], "Bout N": 1 + (np.arange(61) > 30)}
    for content in ({"IC": times_s}, restarted):
        recording, _ = read("strides", save(tmp_path / "a.csv", content))
        np.testing.assert_allclose(recording.ST, np.delete(LEFT_S, 30))
        assert np.bincount(recording.bout).tolist() == [0, 30, 29]


def test_real_heel_strikes(cases):
    recording, _ = read("strides", cases / "heel-strike-times-as-ms/heel_strikes.txt")
    assert recording.ST.mean() == pytest.approx(1.02, abs=0.005)
    assert dfa(recording.ST.values).alpha == pytest.approx(0.79, abs=0.01)


def test_real_step_table(cases):
    recording, _ = read("strides", cases / "step-rows-taken-for-strides/demo_gait_features.csv")
    np.testing.assert_allclose(np.bincount(recording.bout)[1:], np.array([22, 39, 41]) / 2, atol=1)


def test_real_stride_times_in_any_unit_are_not_coarse(cases):
    for _, values in pd.read_csv(cases / "coarse-flag-depends-on-units/units.csv").items():
        rows = np.arange(values.size)
        assert not caution(usable("x", "1", values.to_numpy(), rows, 0 * rows, 1), 64)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_coarse_flag_does_not_depend_on_the_unit(unit):
    def flag(values):
        return caution(usable("x", "1", unit * values, np.arange(119.0), np.zeros(119, dtype=int), 1), 64)

    assert flag(BOTH_S) == ""
    assert flag(np.resize([1, 1.01, 1.02], 119)) == "coarse: only 3 different values"
