"""Tables whose rows are contacts, steps or the strides of both feet."""

import numpy as np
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
    return text_of([["Time (s)", "Context", "Name"], *rows])


LAYOUTS = {
    "times": (bare(CONTACTS_S[::2]), {}),
    "Unix milliseconds": ({"heel_strike": [f"{1.6e12 + 1000 * each:.0f}" for each in CONTACTS_S[::2]]}, {}),
    "times called stride time": ({"ST": CONTACTS_S[::2]}, {}),
    "a column a foot": ({"HS_right": [*CONTACTS_S[1::2], None], "HS_left": CONTACTS_S[::2]}, {}),
    "contacts with sides": ({"IC": CONTACTS_S, "side": FEET}, {}),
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


def test_real_heel_strikes(mirror):
    recording, _ = read("strides", mirror.parent / "cases/heel-strike-times-as-ms/heel_strikes.txt")
    assert recording.ST.mean() == pytest.approx(1.02, abs=0.005)
    assert dfa(recording.ST.values).alpha == pytest.approx(0.79, abs=0.01)


def test_real_step_table(mirror):
    recording, _ = read("strides", mirror.parent / "cases/step-rows-taken-for-strides/demo_gait_features.csv")
    np.testing.assert_allclose(np.bincount(recording.bout)[1:], np.array([22, 39, 41]) / 2, atol=1)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_coarse_flag_does_not_depend_on_the_unit(unit):
    def flag(values):
        return caution(usable("x", "1", unit * values, np.arange(119.0), np.zeros(119, dtype=int), 1), 64)

    assert flag(BOTH_S) == ""
    assert flag(np.resize([1, 1.01, 1.02], 119)) == "coarse: only 3 different values"
