"""Tables of strides and of curves."""

import numpy as np
import pytest

from gaitdrift.errors import InputError
from lab_files import curve, read, rows_of, save, strides, text_of

ST, SL = strides()
ELAPSED = np.round(20 + np.cumsum(ST), 3)


@pytest.mark.parametrize(
    "content",
    [
        {"Stride Time (s)": ST, "Stride Length (m)": SL},
        {"stride": range(ST.size), "stride_time_ms": ST * 1000, "stride_length_cm": SL * 100},
        {"st": ST * 1000, "sl": SL * 1000, "speed": [1.2] * ST.size},
        text_of([["ST", "SL"], ["ms", "cm"], *zip(ST * 1000, SL * 100, strict=True)], ";", ","),
        text_of({"stride": range(ST.size), "ST": ST, "SL": SL}) + "Mean,1.1,1.3\nSD,0.02,0.03\n",
    ],
)
def test_strides_come_in_seconds_and_metres(tmp_path, content):
    recording, _ = read("strides", save(tmp_path / "a.csv", content))
    assert list(recording) == ["ST", "SL"]
    np.testing.assert_allclose(recording.to_dataarray(), [ST, SL])


@pytest.mark.parametrize("columns", [[ST], [ELAPSED, ST], [ELAPSED, ST, *[SL] * 11]])
def test_physionet_tables_have_no_header(tmp_path, columns):
    recording, _ = read("strides", save(tmp_path / "control1.ts", text_of(np.transpose(columns), "\t")))
    np.testing.assert_array_equal(recording.ST, ST)


def test_further_series_and_bouts(tmp_path):
    path = save(tmp_path / "a.csv", {"t": ST, "stance (ms)": 600 * ST, "bout": ["a"] * 50 + ["b"] * 70})
    recording, _ = read("strides", path, columns={"ST": "t", "stance_time": "stance"})
    np.testing.assert_allclose(recording.stance_time, 0.6 * ST)
    assert list(recording.bout) == [1] * 50 + [2] * 70


def test_a_pause_and_a_turn_are_named_and_removed_on_request(tmp_path):
    times_s = ST.copy()
    times_s[[30, 80]] = 58.39, 1.5
    path = save(tmp_path / "a.csv", {"ST": times_s, "SL": SL})
    kept, notes = read("strides", path)
    np.testing.assert_array_equal(kept.ST, times_s)
    assert "Kept 2 outlying strides of 120: stride 31 (ST 58.4 s, a pause?), stride 81 (ST 1.5 s, a turn" in notes
    removed, notes = read("strides", path, stride_outliers={"remove": True})
    assert list(np.flatnonzero(np.isnan(removed.SL))) == [30, 80]
    assert "Removed 2 outlying strides" in notes
    assert not read("strides", save(path, {"ST": ST, "SL": SL}))[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rows_of({"a": SL, "b": ST}, header=False), "give a column's number"),
        ({"ST": 60 * ELAPSED}, "which is no stride time"),
        ({"ST (s)": 1000 * ST}, "which is no stride time"),
        ({"ST": ST, "stride_time": ST}, "may each be ST"),
    ],
)
def test_doubtful_strides_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read("strides", save(tmp_path / "a.csv", content))


CURVES = [curve(50, 60), curve(47, 55), curve(55, 58)]
PADDED = np.array([np.pad(each, (0, 55 - each.size), constant_values=np.nan) for each in CURVES])
LABELLED = [["s1", "fast", trial, *each] for trial, each in enumerate(CURVES, 1)]
FULL = [["s1", "fast", trial, *each] for trial, each in enumerate(PADDED, 1)]
LABELS = ["subject", "condition", "trial"]
AS_TEXT = sorted(range(55), key=str)
LAYOUTS = {
    "bare": CURVES,
    "bare, under a title": [["Knee angles"], *CURVES],
    "padded with NaN": text_of(PADDED).replace(",,", ",NaN,"),
    "pandas' header": [range(55), *PADDED],
    "labels without a header": LABELLED,
    "a header for the labels alone": [LABELS, *LABELLED],
    "one name for all samples": [[*LABELS, "samples"], *LABELLED],
    "numbered samples": [[*LABELS, *range(55)], *LABELLED],
    "percentages": [[*LABELS, *(f"{each:.1f}%" for each in np.linspace(0, 100, 55))], *FULL],
    "named samples": [["Subject", "Condition", "Trial", *(f"t{each}" for each in range(55))], *FULL],
    "samples sorted as text": [
        [*LABELS, *(f"t{n}" for n in AS_TEXT)],
        *([*r[:3], *np.array(r[3:])[AS_TEXT]] for r in FULL),
    ],
    "other columns": [
        ["", *LABELS, "age", *range(55), "note"],
        *([n, *r[:3], 31, *r[3:], "ok"] for n, r in enumerate(FULL)),
    ],
    "German": text_of([["Knie"], [*LABELS, *range(55)], *LABELLED], ";", ","),
    "spaces": text_of([LABELS, *LABELLED], " "),
    "a column a curve": {"percent": range(55), **{f"trial{n}": each for n, each in enumerate(PADDED)}},
    "long": [[*LABELS, "frame", "angle"], *([*r[:3], n, value] for r in LABELLED for n, value in enumerate(r[3:]))],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_curves(tmp_path, layout):
    recording, _ = read("waveforms", save(tmp_path / "a.csv", LAYOUTS[layout]))
    np.testing.assert_array_equal(recording.curves, PADDED)
    assert list(recording.length) == [50, 47, 55]


@pytest.mark.parametrize(
    ("content", "message", "cure"),
    [
        ([[1, 7, *each] for each in CURVES], "columns look like labels", {"columns": {"condition": 1, "subject": 2}}),
        (PADDED.T, "curves_in", {"curves_in": "columns"}),
        (
            [LABELS, *(["s1", "fast", 1, *each] for each in CURVES)],
            'line 3: a second curve of trial "1"',
            {"columns": {"trial": "none"}},
        ),
    ],
)
def test_a_doubtful_layout_is_refused_and_its_cure_works(tmp_path, content, message, cure):
    path = save(tmp_path / "a.csv", content)
    with pytest.raises(InputError, match=message):
        read("waveforms", path)
    np.testing.assert_array_equal(read("waveforms", path, **cure)[0].curves, PADDED)


def test_one_of_several_angles_is_chosen(tmp_path):
    path = save(tmp_path / "a.csv", {"time": np.arange(50) / 100, "hip (deg)": -CURVES[0], "knee (deg)": CURVES[0]})
    with pytest.raises(InputError, match=r"columns.curve"):
        read("waveforms", path)
    recording, _ = read("waveforms", path, columns={"curve": "knee"})
    np.testing.assert_array_equal(recording.curves, CURVES[:1])
    assert recording.curves.units == "deg"
